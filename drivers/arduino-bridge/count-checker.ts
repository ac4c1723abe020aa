import { BRIDGE_FRAME } from '../../protocols/arduino-bridge.ts';
import { countsBetween } from '../bases/odometer.ts';
import { AT_A_STANDSTILL, type Pair } from '../bases/wheels.ts';

/** Metres a second. Whatever its top speed, a robot can be pushed this fast. */
const PUSHED_SPEED = 1;
/** Metres. A wheel that coasts on through a restart counts no further than this before it is read. */
const NEAR_ZERO = 0.02;
/** Metres. Noise changes one wheel's count, so a reading in which one has gone this much further needs a second. */
const SUSPECT_DIFFERENCE = 0.1;
/** A jump that no wheel could have made is believed when this many readings in a row have been doubted. */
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
  readonly #lopsided: number;
  #doubts = 0;
  #trusted: Reading | undefined;
  #doubted: Reading | undefined;

  constructor({ topSpeed, ticksPerMeter }: { topSpeed: number; ticksPerMeter: number }) {
    this.#countsASecond = Math.max(2 * topSpeed, PUSHED_SPEED) * ticksPerMeter;
    this.#lopsided = SUSPECT_DIFFERENCE * ticksPerMeter;
    this.#nearZero = NEAR_ZERO * ticksPerMeter;
  }

  /** Whether the counts are so small that a restart would not show in them. */
  get isNearZero(): boolean {
    return this.#trusted !== undefined && this.#isNearZero(this.#trusted);
  }

  /** The counts since the last trusted reading. */
  check(reading: Reading): Pair | 'doubtful' | 'restarted' {
    const [trusted, doubted] = [this.#trusted, this.#doubted];
    const isBorneOut =
      doubted !== undefined &&
      this.#canFollow(doubted, reading) &&
      (!trusted || gap(doubted, reading) < gap(trusted, reading));
    if (trusted && isBorneOut && this.#isZeroed(trusted, doubted)) {
      [this.#trusted, this.#doubted] = [reading, undefined];
      return 'restarted';
    }
    const isPossible = !trusted || this.#canFollow(trusted, reading);
    const isBelieved = isBorneOut
      ? isPossible || this.#doubts >= OUTLIERS_TO_ACCEPT
      : trusted && isPossible && this.#isLikely(trusted, reading);
    if (!isBelieved) {
      this.#doubts = doubted ? this.#doubts + 1 : 1;
      this.#doubted = reading;
      return 'doubtful';
    }
    [this.#trusted, this.#doubted] = [reading, undefined];
    return trusted ? countsBetween(trusted.counts, reading.counts, 32) : AT_A_STANDSTILL;
  }

  #canFollow(before: Reading, after: Reading): boolean {
    return gap(before, after) <= 1 + this.#countsASecond * (after.answeredAt - before.askedAt + BRIDGE_FRAME);
  }

  #isLikely(before: Reading, after: Reading): boolean {
    const [left, right] = countsBetween(before.counts, after.counts, 32);
    return Math.abs(left - right) <= this.#lopsided && !(after.afterSilence && this.#isZeroed(before, after));
  }

  #isZeroed(before: Reading, after: Reading): boolean {
    return this.#isNearZero(after) && !this.#isNearZero(before);
  }

  #isNearZero({ counts }: Reading): boolean {
    return counts.every((count) => Math.abs(count) <= this.#nearZero);
  }
}
