const SAFE_MODE = 2;
/** Half a second of frames, for a request for Safe mode to show. */
const PATIENCE = 33;

/** Some robots report each mode one too high, so Safe is the highest that has been seen: Full is never asked for. */
export class Mode {
  #safe = SAFE_MODE;
  #isSafe = false;
  #patience = PATIENCE;

  /** Whether Safe mode must be asked for. If so, it then waits a while for it. */
  mustAsk(): boolean {
    if (!this.#isSafe) this.#patience = PATIENCE;
    return !this.#isSafe;
  }

  accepts(reported: number): boolean {
    this.#safe = Math.max(this.#safe, reported);
    this.#isSafe = reported === this.#safe;
    this.#patience = this.#isSafe ? 0 : this.#patience - 1;
    return this.#isSafe || this.#patience > 0;
  }
}
