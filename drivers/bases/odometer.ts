import { advance, ORIGIN } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Pair } from './wheels.ts';

/** How far each counter of `bits` bits has gone, the short way round. */
export function countsBetween(before: Pair, after: Pair, bits: 16 | 32): Pair {
  const shortWay = (difference: number): number => (difference << (32 - bits)) >> (32 - bits);
  return [shortWay(after[0] - before[0]), shortWay(after[1] - before[1])];
}

/** The pose by counting wheel turns. It lasts through restarts of the board, whose counters do not. */
export class Odometer {
  readonly #track: number;
  readonly #ticksPerMeter: number;
  #pose = ORIGIN;

  constructor({ wheelTrack, ticksPerMeter }: { wheelTrack: number; ticksPerMeter: number }) {
    this.#track = wheelTrack;
    this.#ticksPerMeter = ticksPerMeter;
  }

  /** Moves along the arc that these counts describe. */
  roll([left, right]: Pair): Pose {
    const forward = (left + right) / 2 / this.#ticksPerMeter;
    const turn = (right - left) / this.#ticksPerMeter / this.#track;
    this.#pose = advance(this.#pose, { forward, turn }, 1);
    return this.#pose;
  }
}
