import type { Transition } from './result.ts';

const KEPT = 100_000;

/** The newest transitions of a run, in a ring whose size is fixed, so that a long run's memory does not grow. */
export class TransitionLog {
  readonly #times = new Float64Array(KEPT);
  readonly #stateNumbers = new Uint32Array(KEPT);
  readonly #states: Omit<Transition, 't'>[] = [];
  readonly #numbers = new Map<string, number>();
  #count = 0;

  add({ t, robot, machine, state }: Transition): void {
    const key = JSON.stringify([robot, machine, state]);
    const number = this.#numbers.get(key) ?? this.#states.push({ robot, machine, state }) - 1;
    this.#numbers.set(key, number);
    this.#times[this.#count % KEPT] = t;
    this.#stateNumbers[this.#count % KEPT] = number;
    this.#count += 1;
  }

  list(): Transition[] {
    const length = Math.min(this.#count, KEPT);
    return Array.from({ length }, (_, index) => {
      const slot = (this.#count - length + index) % KEPT;
      return { t: this.#times[slot], ...this.#states[this.#stateNumbers[slot] as number] } as Transition;
    });
  }
}
