const SAFE_MODE = 2;
/** Half a second of frames, for a request for Safe mode to show. */
const TIMEOUT_FRAMES = 33;

/** Some robots report each mode one too high, so Safe is the highest that has been seen: Full is never asked for. */
export class Mode {
  #safe = SAFE_MODE;
  #isSafe = false;
  #framesLeft = TIMEOUT_FRAMES;

  /** Whether Safe mode must be asked for. If so, it then waits a while for it. */
  mustAsk(): boolean {
    if (!this.#isSafe) this.#framesLeft = TIMEOUT_FRAMES;
    return !this.#isSafe;
  }

  accepts(reported: number): boolean {
    this.#safe = Math.max(this.#safe, reported);
    this.#isSafe = reported === this.#safe;
    this.#framesLeft = this.#isSafe ? 0 : this.#framesLeft - 1;
    return this.#isSafe || this.#framesLeft > 0;
  }
}
