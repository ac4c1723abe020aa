import type { Queue } from '../../core/kernel/queue.ts';
import type { Entrance } from '../../drivers/attach.ts';
import type { Gate } from './gate.ts';

/** What a pause does to a rig: its actuators are stopped, and its sensors' samples wait, as the logic's clock does. */
export class Hold implements Entrance {
  readonly gates: Gate[] = [];
  readonly #queue: Queue;
  readonly #fail: (error: unknown) => void;
  /** It stays short: each device keeps a bounded backlog, and enters only what it has kept. */
  #waiting: (() => void)[] | undefined;
  #pauses = 0;

  /** `fail` is called with what an actuator throws. The others are still stopped or started. */
  constructor(queue: Queue, fail: (error: unknown) => void) {
    this.#queue = queue;
    this.#fail = fail;
  }

  now(): number {
    return this.#queue.now();
  }

  input(action: () => void): void {
    if (this.#waiting) this.#waiting.push(action);
    else this.#queue.input(action);
  }

  pause(): void {
    this.#waiting ??= [];
    this.#pauses += 1;
    this.each((gate) => gate.shut());
  }

  /** The samples go first, so that a bumper that has closed or a sensor that has failed is known before anything moves. */
  resume(): void {
    const pauses = this.#pauses;
    for (const action of this.#waiting ?? []) this.#queue.input(action);
    this.#waiting = undefined;
    this.#queue.input(() => pauses === this.#pauses && this.each((gate) => gate.open()));
  }

  each(act: (gate: Gate) => void): void {
    const errors: unknown[] = [];
    for (const gate of this.gates) {
      try {
        act(gate);
      } catch (error) {
        errors.push(error);
      }
    }
    if (errors.length > 0) this.#fail(errors[0]);
  }
}
