const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 2000;
/** A device that fails again sooner than this has not really come back. */
const STEADY_AFTER_MS = 10_000;

/** Spaces out the tries at opening something that keeps failing. */
export class BackOff {
  #waitMs = FIRST_WAIT_MS;
  #lastTry = performance.now();
  #timer: NodeJS.Timeout | undefined;

  schedule(retry: () => void): void {
    if (performance.now() - this.#lastTry > STEADY_AFTER_MS) this.#waitMs = FIRST_WAIT_MS;
    this.#timer = setTimeout(() => {
      this.#lastTry = performance.now();
      retry();
    }, this.#waitMs);
    this.#waitMs = Math.min(2 * this.#waitMs, LONGEST_WAIT_MS);
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }
}
