import type { Guardian } from './guardian.ts';

const LONGEST_BEAT_MS = 100;

interface Options {
  /** Seconds without a beat after which the process counts as frozen. */
  readonly limit: number;
  /** Whether a freeze would matter: something is moving or on, or a stop pin must be read. */
  isCritical(): boolean;
  tell(sign: Parameters<Guardian['tell']>[0]): void;
  frozen(seconds: number): void;
}

/**
 * Gives the guardian its beat, and notices a freeze as soon as the process wakes. It measures from before one beat was
 * written to after the next was, so it never misses a freeze that the guardian has acted on, and need not ask it.
 */
export class FreezeWatch {
  readonly #options: Options;
  #timer: NodeJS.Timeout | undefined;
  /** In milliseconds, while it watches. */
  #beatAt: number | undefined;
  #isOver = false;

  constructor(options: Options) {
    this.#options = options;
  }

  /** True once: when it finds that the process has been frozen, and has called `frozen`. */
  check(): boolean {
    const seconds = this.#beatAt === undefined ? 0 : (performance.now() - this.#beatAt) / 1000;
    if (seconds < this.#options.limit) return false;
    this.#isOver = true;
    this.#rest();
    this.#options.frozen(seconds);
    return true;
  }

  /** Call it before a command, and after a stop. */
  review(): void {
    if (this.check() || this.#isOver) return;
    const isCritical = this.#options.isCritical();
    if (isCritical === (this.#timer !== undefined)) return;
    if (isCritical) {
      this.#timer = setInterval(() => this.#beat(), Math.min(LONGEST_BEAT_MS, (this.#options.limit * 1000) / 5));
      this.#beat();
    } else this.#relax();
  }

  stop(): void {
    this.#isOver = true;
    this.#relax();
  }

  #relax(): void {
    this.#options.tell('rest');
    if (!this.check()) this.#rest();
  }

  #beat(): void {
    const now = performance.now();
    this.#options.tell('beat');
    if (!this.check()) this.#beatAt = now;
  }

  #rest(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#beatAt = undefined;
  }
}
