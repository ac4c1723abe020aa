import { z } from 'zod';
import type { Line } from './line.ts';

export const baudRate = z.int().min(50).max(12_000_000);

/** The setting of a driver that looks for its device's rate. */
export const otherBauds = (usual: number[]) =>
  z.array(baudRate).default(usual).describe('The rates that are tried in turn if it does not answer at baud.');

/** Tries rates in turn until a device answers. A new connection starts at the one that was answered last. */
export class BaudSearch {
  readonly #line: Line;
  readonly #rates: readonly number[];
  #rate: number;
  #answeredAt: number;
  #isAnswered = false;

  constructor(line: Line, first: number, others: readonly number[]) {
    this.#line = line;
    this.#rates = [...new Set([first, ...others])];
    this.#rate = this.#answeredAt = first;
  }

  get rate(): number {
    return this.#rate;
  }

  /** Call it on each connection. */
  restart(): void {
    this.set(this.#answeredAt);
  }

  answered(): void {
    [this.#isAnswered, this.#answeredAt] = [true, this.#rate];
  }

  /** Moves on to the next rate, unless this one has been answered since the last call. */
  advance(): void {
    const next = this.#rates[(this.#rates.indexOf(this.#rate) + 1) % this.#rates.length] as number;
    this.set(this.#isAnswered ? this.#rate : next);
  }

  set(rate: number): void {
    [this.#rate, this.#isAnswered] = [rate, false];
    this.#line.setBaud(rate);
  }
}
