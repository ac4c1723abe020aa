// A motor stands while it is told too low a speed. So a slow wheel is driven in pulses of a speed at which it runs.
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { relativeTo } from '../geometry/pose.ts';
import { clamp, limit } from '../numbers.ts';
import { twistFrom, type Wheels, wheelSpeedsFor, wheelsOf } from './wheels.ts';

/** A pulse is this much faster than a dead band that is stated. */
const MARGIN = 1.25;
/** Metres that one pulse should roll a wheel. */
const PULSE = 0.0008;
/** Seconds. Motor controllers run on a tick, so a pulse lasts a whole number of the usual one. */
const [TICK, MOST_TICKS] = [0.01, 4];

/** The slowest that a wheel surely runs, by what the base states. */
export const statedLeastSpeed = ({ deadBand = 0, topSpeed }: BaseSpec): number => Math.min(MARGIN * deadBand, topSpeed);

export const pulseLength = (leastSpeed: number): number =>
  TICK * clamp(Math.round(PULSE / leastSpeed / TICK), 1, MOST_TICKS);

/** Sigma-delta modulation of each wheel: one that should be slower than `leastSpeed` runs at that or stands, for the same mean. */
export class WheelPulser {
  readonly #wheels: Wheels;
  /** For each wheel, the metres that it is behind, and the speed at which that grows. */
  readonly #debts: { owed: number; rate: number }[];
  #time = 0;

  constructor(base: BaseSpec) {
    this.#wheels = wheelsOf(base);
    this.#debts = this.#wheels.map(() => ({ owed: 0, rate: 0 }));
  }

  /** What to command for the next `pulseLength`. Nothing, if no wheel needs pulses. */
  next({ forward = 0, sideways = 0, turn = 0 }: Twist, leastSpeed: number, time: number): Twist | undefined {
    const [seconds, length] = [time - this.#time, pulseLength(leastSpeed)];
    this.#time = time;
    const wanted = wheelSpeedsFor(this.#wheels, { forward, sideways, turn });
    const isSlow = (speed: number): boolean => speed !== 0 && Math.abs(speed) < leastSpeed;
    const speeds = this.#debts.map((debt, wheel) => {
      const speed = wanted[wheel] as number;
      debt.owed = isSlow(speed) ? limit(debt.owed + debt.rate * seconds, 2 * leastSpeed * length) : 0;
      const isDue = Math.sign(speed) * (debt.owed + speed * length) >= (leastSpeed * length) / 2;
      const given = isSlow(speed) ? Math.sign(speed) * leastSpeed * Number(isDue) : speed;
      debt.rate = speed - given;
      return given;
    });
    return wanted.some(isSlow) ? twistFrom(this.#wheels, speeds) : undefined;
  }
}

/** Metres a second: the first pulses that are tried, and those at which any motor is taken to run. */
const [GENTLEST, STRONGEST] = [0.015, 0.1];
/** A fast base's motors may need this share of its top speed. */
const STRONGEST_SHARE = 0.15;
/** After a stall, pulses are this much faster than what the wheel stood at. */
const GROWTH = 1.7;
/** A wheel that has rolled less than this share of what it should have has stood. */
const STANDING = 0.35;
/** A wheel is judged once it should have rolled this many pulses, or encoder counts. */
const LEAST_STEPS = 1.5;

/** Learns how fast a wheel must be told to go, by comparing each wheel's commands with how the robot moves. */
export class DeadBandEstimator {
  /** Zero, unless a dead band is stated or a wheel has stood. */
  leastSpeed: number;
  /** Seconds since that was last raised. */
  triedFor = Infinity;
  readonly #base: BaseSpec;
  readonly #wheels: Wheels;
  readonly #strongest: number;
  /** For each wheel, its speed if it had no dead band, and what has happened since it was last judged. */
  readonly #watches: { speed: number; due: number; rolled: number; seconds: number; stuckFor: number }[];

  constructor(base: BaseSpec) {
    this.leastSpeed = statedLeastSpeed(base);
    this.#base = base;
    this.#wheels = wheelsOf(base);
    this.#strongest = Math.min(Math.max(STRONGEST, STRONGEST_SHARE * base.topSpeed), base.topSpeed);
    this.#watches = this.#wheels.map(() => ({ speed: 0, due: 0, rolled: 0, seconds: 0, stuckFor: 0 }));
  }

  /** Seconds for which even the strongest pulses have not moved a wheel. */
  get stuckFor(): number {
    return Math.max(...this.#watches.map(({ stuckFor }) => stuckFor));
  }

  /**
   * Takes in one step, for which the mean command was `told`. A wheel is judged over `window` seconds or more. A noisy
   * pose can seem to go backward, which counts as standing only if the whole motion `isStalled`.
   */
  observe(told: Required<Twist>, from: Pose, to: Pose, seconds: number, window: number, isStalled: boolean): void {
    const { lag, resolution = 0 } = this.#base;
    this.triedFor += seconds;
    const step = relativeTo(from, to);
    const turned = wrapAngle(step.heading);
    const response = lag > 0 ? 1 - Math.exp(-seconds / lag) : 1;
    const least = LEAST_STEPS * Math.max(resolution, this.leastSpeed * pulseLength(this.leastSpeed), PULSE / 2);
    this.#watches.forEach((watch, wheel) => {
      const { forward, sideways, turn } = this.#wheels[wheel] as Required<Twist>;
      watch.speed += (forward * told.forward + sideways * told.sideways + turn * told.turn - watch.speed) * response;
      watch.due += watch.speed * seconds;
      watch.rolled += forward * step.x + sideways * step.y + turn * turned;
      watch.seconds += seconds;
      if (watch.seconds < window || Math.abs(watch.due) < least) return;

      const [share, speed] = [watch.rolled / watch.due, Math.abs(watch.due) / watch.seconds];
      const hasStood = (isStalled ? share : Math.abs(share)) < STANDING && speed < this.#strongest;
      watch.stuckFor = hasStood && this.leastSpeed >= this.#strongest ? watch.stuckFor + watch.seconds : 0;
      if (hasStood) this.#raise(speed);
      Object.assign(watch, { due: 0, rolled: 0, seconds: 0 });
    });
  }

  /** What the other wheels have done so far says nothing of the new pulses. */
  #raise(stoodAt: number): void {
    if (this.leastSpeed >= this.#strongest) return;
    this.triedFor = 0;
    this.leastSpeed = Math.min(Math.max(GROWTH * Math.max(stoodAt, this.leastSpeed), GENTLEST), this.#strongest);
    for (const watch of this.#watches) Object.assign(watch, { due: 0, rolled: 0, seconds: 0 });
  }
}
