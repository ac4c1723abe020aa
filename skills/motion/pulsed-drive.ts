import { isDeepStrictEqual } from 'node:util';
import type { Subscription } from 'rxjs';
import { pulseLength, statedLeastSpeed, WheelPulser } from '../../algorithms/control/dead-band.ts';
import { leverOf, wheelSpeed } from '../../algorithms/control/motion-profile.ts';
import type { Actuators, Tools, Twist } from '../../core/index.ts';

/** Metres a second at which a motor is taken to run, by a skill that cannot tell. */
const SURE_SPEED = 0.05;
/** Seconds for which pulses keep below a limit that has cut one, since a filter may lift its limit. */
const LIMIT_MEMORY = 2;

export type DriveContext = Pick<Actuators, 'base'> & Pick<Tools, 'clock' | 'observe'>;

/**
 * Drives a base that may have a dead band: a wheel that should be slower than `leastSpeed` is pulsed until the next call.
 * A pulse that a limit cut would lower the mean, so pulses keep within the base's limits and the filters'.
 *
 * @example
 * const drive = pulsedDrive(context);
 * drive({ turn: 0.02 });
 */
export function pulsedDrive({ base, clock, observe }: DriveContext) {
  const { topSpeed, topTurnRate = Infinity, topStartSpeed = Infinity } = base.spec;
  const lever = leverOf(base.spec);
  let pulser: WheelPulser | undefined;
  let timer: Subscription | undefined;
  let cut = { to: Infinity, until: 0 };

  /** Gives a pulse, and returns the share of it that reaches the wheels. */
  function give(pulse: Twist): number {
    let given = pulse;
    const listening = observe<Twist>('base').commands$.subscribe((command) => (given = command));
    base.drive(pulse);
    listening.unsubscribe();
    const asked = wheelSpeed(pulse, lever);
    return asked === 0 ? 1 : Math.min(wheelSpeed(given, lever) / asked, topTurnRate / Math.abs(pulse.turn ?? 0));
  }

  function step(twist: Twist, leastSpeed: number, standing?: Twist, mayRetry = true): void {
    const now = clock.now();
    const speed = Math.min(leastSpeed, topSpeed, topStartSpeed, now < cut.until ? cut.to : Infinity);
    pulser = speed > 0 ? (pulser ?? new WheelPulser(base.spec)) : undefined;
    const pulse = pulser?.next(twist, speed, now);
    if (!pulse) {
      base.drive(twist);
      return;
    }
    const share = isDeepStrictEqual(pulse, standing) ? 1 : give(pulse);
    if (share < 1) cut = { to: share * speed, until: now + LIMIT_MEMORY };
    if (share < 1 && mayRetry) step(twist, leastSpeed, undefined, false);
    else timer = clock.scheduler.schedule(() => step(twist, leastSpeed, pulse), pulseLength(speed) * 1000);
  }

  /** Ends the pulses, for a skill that goes on to drive the base in another way. */
  const cancel = (): void => timer?.unsubscribe();
  function drive(twist: Twist, leastSpeed = blindLeastSpeed(base.spec, twist)): void {
    cancel();
    step(twist, leastSpeed);
  }
  return Object.assign(drive, { cancel });
}

/** The dead band that the base states or, if it states none, one that is assumed for a slow twist, up to `atMost`. */
export function blindLeastSpeed(base: DriveContext['base']['spec'], twist: Twist, atMost = Infinity): number {
  if (base.deadBand !== undefined) return statedLeastSpeed(base);
  const [speed, sure] = [wheelSpeed(twist, leverOf(base)), Math.min(SURE_SPEED, atMost)];
  return speed > 0 && speed < sure ? sure : 0;
}
