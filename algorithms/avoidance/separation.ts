import type { Twist } from '../../core/values/pose.ts';
import { scaled } from '../control/motion-profile.ts';
import { type Footprint, gapTo } from '../geometry/footprint.ts';
import type { Point } from '../geometry/pose.ts';

/** A person may make for the robot at any moment, at this speed in m/s, with a shoulder that reaches this many metres out. */
const PERSON = { speed: 1.4, reach: 0.05 };
/** Seconds until the next scan has reached the wheels, and the least time constant with which they then slow. */
const [NOTICING, LEAST_LAG] = [0.12, 0.2];
/** Metres a second. A robot that is no faster hurts nobody. */
const HARMLESS = 0.075;

/** Speed and separation monitoring: a robot is harmless by the time that anyone nearby could reach it. */
export class Separation {
  readonly #footprint: Footprint;
  readonly #lag: number;
  readonly #deceleration: number;
  /** The most that the wheels may be doing, since they lag a command to slow. */
  #moving = scaled({}, 0);

  /** `lag` is the most that its wheels may have, and `deceleration` the most that they can do. */
  constructor(footprint: Footprint, { lag = 0, deceleration = Infinity } = {}) {
    this.#footprint = footprint;
    this.#lag = Math.max(lag, LEAST_LAG);
    this.#deceleration = deceleration;
  }

  /** The base has had this command for so long. */
  travel(twist: Twist, seconds: number): void {
    const left = Math.exp(-seconds / this.#lag);
    const after = (axis: keyof Twist): number => {
      const [command, before] = [twist[axis] ?? 0, this.#moving[axis]];
      return before * command >= 0 && Math.abs(command) > Math.abs(before)
        ? command
        : command + (before - command) * left;
    };
    this.#moving = { forward: after('forward'), sideways: after('sideways'), turn: after('turn') };
  }

  /** The share of a twist that it may do, with people at these points of its own frame. */
  shareOf(twist: Twist, people: readonly Point[]): number {
    // The share of its speed that is left by the next scan, if it brakes now.
    const carried = Math.exp(-NOTICING / this.#lag);
    return people.reduce((share, point) => {
      const moving = this.#speedToward(this.#moving, point);
      const gap = gapTo(this.#footprint, point.x, point.y) - PERSON.reach - this.#runOn(moving);
      const seconds = Math.max(gap / PERSON.speed - NOTICING, 0);
      const lost = seconds > 0 ? this.#deceleration * seconds : 0;
      const safe = Math.min(HARMLESS * Math.exp(seconds / this.#lag), HARMLESS + lost);
      // Wheels that are too fast already need a lower command than that, to be down to it in time.
      const braking = Math.max((safe - carried * moving) / (1 - carried), 0);
      const [allowed, wanted] = [Math.min(safe, braking), this.#speedToward(twist, point)];
      return allowed < wanted ? Math.min(share, allowed / wanted) : share;
    }, 1);
  }

  /** Metres that it comes nearer itself, before it notices and because its brakes are weaker than usual. */
  #runOn(speed: number): number {
    return speed * (NOTICING + this.#lag - LEAST_LAG) + speed ** 2 / (2 * this.#deceleration);
  }

  #speedToward({ forward = 0, sideways = 0, turn = 0 }: Twist, { x, y }: Point): number {
    return Math.max((forward * x + sideways * y) / Math.hypot(x, y), 0) + Math.abs(turn) * this.#footprint.radius;
  }
}
