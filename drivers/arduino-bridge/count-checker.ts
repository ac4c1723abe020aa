import { BRIDGE_FRAME } from '../../protocols/arduino-bridge.ts';
import { countsBetween } from '../bases/odometer.ts';
import { AT_A_STANDSTILL, type Pair } from '../bases/wheels.ts';

/** Metres a second. Whatever its top speed, a robot can be pushed this fast. */
const PUSHED_SPEED = 1;
/** Metres. A wheel that coasts on through a restart counts no further than this before it is read. */
const NEAR_ZERO = 0.02;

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
 * A reading that no wheel could have reached counts only if the next one bears it out.
 */
export class CountChecker {
  readonly #countsASecond: number;
  readonly #nearZero: number;
  #trusted: Reading | undefined;
  #doubted: Reading | undefined;

  constructor({ topSpeed, ticksPerMeter }: { topSpeed: number; ticksPerMeter: number }) {
    this.#countsASecond = Math.max(2 * topSpeed, PUSHED_SPEED) * ticksPerMeter;
    this.#nearZero = NEAR_ZERO * ticksPerMeter;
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
    const follows = trusted && this.#canFollow(trusted, reading);
    if (!isBorneOut && (!follows || (reading.afterSilence && this.#isZeroed(trusted, reading)))) {
      this.#doubted = reading;
      return 'doubtful';
    }
    [this.#trusted, this.#doubted] = [reading, undefined];
    return trusted ? countsBetween(trusted.counts, reading.counts, 32) : AT_A_STANDSTILL;
  }

  #canFollow(before: Reading, after: Reading): boolean {
    return gap(before, after) <= 1 + this.#countsASecond * (after.answeredAt - before.askedAt + BRIDGE_FRAME);
  }

  #isZeroed(before: Reading, after: Reading): boolean {
    const isNearZero = ({ counts }: Reading): boolean => counts.every((count) => Math.abs(count) <= this.#nearZero);
    return isNearZero(after) && !isNearZero(before);
  }
}
