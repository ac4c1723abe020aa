import { isDeepStrictEqual } from 'node:util';
import type { Subscription } from 'rxjs';
import { pulseLength, statedLeastSpeed, WheelPulser } from '../../algorithms/control/dead-band.ts';
import { leverOf, wheelSpeed } from '../../algorithms/control/motion-profile.ts';
import type { Actuators, Tools, Twist } from '../../core/index.ts';

/** Metres a second at which a motor is taken to run, by a skill that cannot tell. */
const SURE_SPEED = 0.05;

/**
 * Drives a base that may have a dead band: a wheel that should be slower than `leastSpeed` is pulsed until the next call.
 * Without that speed it goes by the dead band that the base states or, if it states none, pulses only a slow twist.
 *
 * @example
 * const drive = pulsedDrive(context);
 * drive({ turn: 0.02 });
 */
export function pulsedDrive({ base, clock }: Pick<Actuators, 'base'> & Pick<Tools, 'clock'>) {
  let pulser: WheelPulser | undefined;
  let timer: Subscription | undefined;
  function drive(twist: Twist, leastSpeed = blindLeastSpeed(base.spec, twist), standing?: Twist): void {
    timer?.unsubscribe();
    pulser = leastSpeed > 0 ? (pulser ?? new WheelPulser(base.spec)) : undefined;
    const pulse = pulser?.next(twist, leastSpeed, clock.now());
    if (!standing || !isDeepStrictEqual(pulse, standing)) base.drive(pulse ?? twist);
    timer = pulse && clock.scheduler.schedule(() => drive(twist, leastSpeed, pulse), pulseLength(leastSpeed) * 1000);
  }
  /** `cancel` ends the pulses, for a skill that goes on to drive the base in another way. */
  return Object.assign(drive, { cancel: () => timer?.unsubscribe() });
}

function blindLeastSpeed(base: Actuators['base']['spec'], twist: Twist): number {
  if (base.deadBand !== undefined) return statedLeastSpeed(base);
  const sure = Math.min(SURE_SPEED, base.topSpeed);
  return wheelSpeed(twist, leverOf(base)) < sure ? sure : 0;
}
