import { EMPTY, merge, type Observable, retry, tap } from 'rxjs';
import type { Fitting, Robot } from '../core/kernel/robot.ts';

/**
 * The sensors as a tree's expressions read them. Reading one that has failed ends the tree, since neither answer to a
 * condition would be safe. A fault that no node reads does no harm.
 */
export class Readings {
  readonly #robot: Robot;
  readonly #wake: () => void;
  /** Each failure that no sample has followed yet. */
  readonly #failures = new Map<string, unknown>();

  constructor(robot: Robot, wake: () => void) {
    this.#robot = robot;
    this.#wake = wake;
  }

  latest(name: string): unknown {
    if (this.#failures.has(name)) throw this.#failures.get(name);
    return this.#robot.sense(name);
  }

  /** The samples of these sensors, through any fault. */
  follow(names: readonly string[]): Observable<unknown> {
    return merge(...names.map((name) => this.#samplesOf(name)));
  }

  #samplesOf(name: string): Observable<unknown> {
    const { samples$ = EMPTY, recovered$ } = this.#robot.devices.get(name) as Fitting;
    const error = (failure: unknown): void => {
      this.#failures.set(name, failure);
      this.#wake();
    };
    return samples$.pipe(tap({ next: () => this.#failures.delete(name), error }), retry({ delay: () => recovered$ }));
  }
}
