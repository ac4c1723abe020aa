import { Watchdog } from '../watchdog.ts';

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
