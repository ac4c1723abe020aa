import { BRIDGE_FRAME } from '../../protocols/arduino-bridge.ts';
import { AT_A_STANDSTILL, countsBetween, type Pair } from '../bases/wheels.ts';

/** Metres a second. Whatever its top speed, a robot can be pushed this fast. */
const PUSHED_SPEED = 1;
/** Metres. A wheel that coasts on through a restart counts no further than this before it is read. */
const NEAR_ZERO = 0.02;
/** Metres. Noise changes one wheel's count, so a reading in which one has gone this much further needs a second. */
const SUSPECT_DIFFERENCE = 0.1;
/** A jump that no wheel could have made is accepted when this many readings in a row were outliers. */
const OUTLIERS_TO_ACCEPT = 4;

export interface Reading {
  readonly counts: Pair;
  /** The counters were read between these two times, in seconds. */
  readonly askedAt: number;
  readonly answeredAt: number;
  /** Whether the board had been silent for as long as a restart takes. */
  readonly afterSilence: boolean;
}

const gap = (a: Reading, b: Reading): number => Math.max(...countsBetween(a.counts, b.counts, 32).map(Math.abs));

/**
 * The bridge has no checksum and does not announce a restart, so both must be seen in the counts themselves.
 * An unlikely reading counts only if the next one bears it out, and an impossible one only if it lasts.
 */
export class CountChecker {
  readonly #countsASecond: number;
  readonly #nearZero: number;
  readonly #suspectDifference: number;
  #outliers = 0;
  #trusted: Reading | undefined;
  #outlier: Reading | undefined;

  constructor({ topSpeed, ticksPerMeter }: { topSpeed: number; ticksPerMeter: number }) {
    this.#countsASecond = Math.max(2 * topSpeed, PUSHED_SPEED) * ticksPerMeter;
    this.#suspectDifference = SUSPECT_DIFFERENCE * ticksPerMeter;
    this.#nearZero = NEAR_ZERO * ticksPerMeter;
  }

  /** Whether the counts are so small that a restart would not show in them. */
  get isNearZero(): boolean {
    return this.#trusted !== undefined && this.#isNearZero(this.#trusted);
  }

  /** The counts since the last trusted reading. */
  check(reading: Reading): Pair | 'outlier' | 'restarted' {
    const [trusted, outlier] = [this.#trusted, this.#outlier];
    const isConfirmed =
      outlier !== undefined &&
      this.#canFollow(outlier, reading) &&
      (!trusted || gap(outlier, reading) < gap(trusted, reading));
    if (trusted && isConfirmed && this.#isZeroed(trusted, outlier)) {
      [this.#trusted, this.#outlier] = [reading, undefined];
      return 'restarted';
    }
    const isPossible = !trusted || this.#canFollow(trusted, reading);
    const isAccepted = isConfirmed
      ? isPossible || this.#outliers >= OUTLIERS_TO_ACCEPT
      : trusted && isPossible && this.#isLikely(trusted, reading);
    if (!isAccepted) {
      this.#outliers = outlier ? this.#outliers + 1 : 1;
      this.#outlier = reading;
      return 'outlier';
    }
    [this.#trusted, this.#outlier] = [reading, undefined];
    return trusted ? countsBetween(trusted.counts, reading.counts, 32) : AT_A_STANDSTILL;
  }

  #canFollow(before: Reading, after: Reading): boolean {
    return gap(before, after) <= 1 + this.#countsASecond * (after.answeredAt - before.askedAt + BRIDGE_FRAME);
  }

  #isLikely(before: Reading, after: Reading): boolean {
    const [left, right] = countsBetween(before.counts, after.counts, 32);
    return Math.abs(left - right) <= this.#suspectDifference && !(after.afterSilence && this.#isZeroed(before, after));
  }

  #isZeroed(before: Reading, after: Reading): boolean {
    return this.#isNearZero(after) && !this.#isNearZero(before);
  }

  #isNearZero({ counts }: Reading): boolean {
    return counts.every((count) => Math.abs(count) <= this.#nearZero);
  }
}
