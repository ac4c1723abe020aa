import type { Subscription } from 'rxjs';
import type { Actuators, Tools, Twist } from '../../core/index.ts';

/** Metres a second at which any track runs. Below its dead band, a motor stands. */
const SURE_SPEED = 0.035;

/**
 * Drives a base that may have a dead band. A twist that is too slow becomes a faster pulse, which covers as much as the
 * twist would in `period`. So call the result once a period.
 *
 * @example
 * const drive = pulsed(context, camera.spec.period);
 * drive({ turn: 0.02 });
 */
export function pulsed({ base, clock }: Pick<Actuators, 'base'> & Pick<Tools, 'clock'>, period: number) {
  let pulse: Subscription | undefined;
  return ({ forward = 0, turn = 0 }: Twist): void => {
    pulse?.unsubscribe();
    const fastestTrack = Math.abs(forward) + (Math.abs(turn) * base.spec.track) / 2;
    const duty = Math.min(fastestTrack / SURE_SPEED, 1) || 1;
    base.drive({ forward: forward / duty, turn: turn / duty });
    if (duty < 1) pulse = clock.scheduler.schedule(() => base.drive({}), duty * period * 1000);
  };
}
