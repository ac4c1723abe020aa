import type { Pose, Twist } from '../../core/values/pose.ts';
import { advance, ORIGIN } from '../geometry/pose.ts';
import { clamp } from '../numbers.ts';

/** Where a base was at one time, and how it was moving. */
export interface Motion extends Pose, Required<Pick<Twist, 'forward' | 'turn'>> {}

/** Seconds. No image is older than this when it arrives. */
const MEMORY = 3;
/** Seconds. A base that has not been heard of for longer is taken to have stopped. */
const LONGEST_EXTRAPOLATION = 0.5;

/** Where a base has been lately, so that an image can be matched with the moment at which it was taken. */
export class PoseHistory {
  readonly #entries: { readonly time: number; readonly motion: Motion }[] = [];

  /** The newest entry. */
  get last(): { readonly time: number; readonly motion: Motion } | undefined {
    return this.#entries.at(-1);
  }

  add(time: number, motion: Motion): void {
    this.#entries.push({ time, motion });
    while ((this.#entries[0]?.time ?? time) < time - MEMORY) this.#entries.shift();
  }

  /** The pose at a time, carried on from the last entry before it. With no entry, the base stands at the origin. */
  at(time: number): Pose {
    const entry = this.#entries.findLast((candidate) => candidate.time <= time) ?? this.#entries[0];
    if (!entry) return ORIGIN;
    return advance(entry.motion, entry.motion, clamp(time - entry.time, 0, LONGEST_EXTRAPOLATION));
  }
}
