import { type Observable, Subject } from 'rxjs';

export type ForcedResult = 'success' | 'failure';

/** The results that an operator has decided for one robot's leaves, by path, until each leaf takes its own. */
export class ForcedResults {
  readonly #waiting = new Map<string, ForcedResult>();
  readonly #added = new Subject<void>();
  readonly added$: Observable<void> = this.#added.asObservable();

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  add(path: string, result: ForcedResult): void {
    this.#waiting.set(path, result);
    this.#added.next();
  }

  has(path: string): boolean {
    return this.#waiting.has(path);
  }

  take(path: string): ForcedResult | undefined {
    const result = this.#waiting.get(path);
    this.#waiting.delete(path);
    return result;
  }
}
