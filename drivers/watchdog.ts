import type { Clock } from '../core/kernel/clock.ts';

/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Times out when it has not been fed in time, by the wall clock unless it is given another. */
export class Watchdog {
  readonly #onTimeout: (seconds: number) => void;
  readonly #clock: Clock | undefined;
  #timer: NodeJS.Timeout | undefined;
  #check: NodeJS.Immediate | undefined;
  #cancel: (() => void) | undefined;

  constructor(onTimeout: (seconds: number) => void, clock?: Clock) {
    this.#clock = clock;
    this.#onTimeout = onTimeout;
  }

  /** It must be fed again within `seconds`. */
  feed(seconds: number): void {
    this.stop();
    // After a stall, timers fire before waiting input is read. That input gets its turn first.
    const check = (): void => {
      this.#check = setImmediate(() => this.#onTimeout(seconds));
    };
    if (this.#clock) this.#cancel = this.#clock.after(seconds, () => this.#onTimeout(seconds));
    else this.#timer = setTimeout(check, Math.min(seconds * 1000, LONGEST_TIMER_MS));
  }

  stop(): void {
    this.#cancel?.();
    clearTimeout(this.#timer);
    clearImmediate(this.#check);
  }
}

/** A watchdog for what is set and cleared thousands of times a second: its timer is kept, and looks again when it fires. */
export class Deadline {
  readonly #watchdog = new Watchdog(() => this.#look());
  readonly #passed: (seconds: number) => void;
  #seconds = 0;
  /** Both in milliseconds of `performance.now()`. */
  #due = Infinity;
  #looksAt = Infinity;

  constructor(passed: (seconds: number) => void) {
    this.#passed = passed;
  }

  set(seconds: number): void {
    this.#seconds = seconds;
    this.#due = performance.now() + seconds * 1000;
    if (this.#due < this.#looksAt) this.#lookIn(seconds);
  }

  clear(): void {
    this.#due = Infinity;
  }

  close(): void {
    this.#watchdog.stop();
  }

  #look(): void {
    const left = (this.#due - performance.now()) / 1000;
    this.#looksAt = Infinity;
    if (left <= 0) this.#passed(this.#seconds);
    else if (Number.isFinite(left)) this.#lookIn(left);
  }

  #lookIn(seconds: number): void {
    this.#looksAt = this.#due;
    this.#watchdog.feed(seconds);
  }
}
