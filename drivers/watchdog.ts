/** Node fires a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Barks when it has not been fed in time. */
export class Watchdog {
  readonly #bark: (seconds: number) => void;
  #timer: NodeJS.Timeout | undefined;
  #check: NodeJS.Immediate | undefined;

  constructor(bark: (seconds: number) => void) {
    this.#bark = bark;
  }

  /** It must be fed again within `seconds`. */
  feed(seconds: number): void {
    this.stop();
    // After a stall, timers fire before waiting input is read. That input gets its turn first.
    const check = (): void => {
      this.#check = setImmediate(() => this.#bark(seconds));
    };
    this.#timer = setTimeout(check, Math.min(seconds * 1000, LONGEST_TIMER_MS));
  }

  stop(): void {
    clearTimeout(this.#timer);
    clearImmediate(this.#check);
  }
}
