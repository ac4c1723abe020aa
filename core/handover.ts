import { AsyncSubject, defer, EMPTY, finalize, merge, Observable } from 'rxjs';
import type { Clock } from './clock.ts';

/**
 * Keeps the old from overlapping the new: while anything here winds down, whatever would drive waits to start.
 * A clean-up has an inner handover, so that it can be waited for without waiting for itself.
 */
export class Handover {
  readonly #clock: Clock;
  readonly #outer: Handover | undefined;
  /** Each with the inner handover of the clean-up that it belongs to, if any. */
  readonly #windDowns = new Map<Observable<never>, Handover | undefined>();
  /** Its place in the line of the outer handover's clean-ups. Until it joins that, all of them are ahead. */
  #rank = Number.POSITIVE_INFINITY;
  #nextRank = 0;

  constructor(clock: Clock, outer?: Handover) {
    this.#clock = clock;
    this.#outer = outer;
  }

  get isClear(): boolean {
    return this.#windDowns.size === 0;
  }

  /** Runs a wind-down to its end. It must be bounded in time, and must not fail. */
  add(windDown$: Observable<unknown>, inner?: Handover): void {
    const over = new AsyncSubject<never>();
    if (inner) inner.#rank = Math.min(inner.#rank, this.#nextRank++);
    this.#windDowns.set(over, inner);
    const finish = (): void => {
      this.#windDowns.delete(over);
      over.complete();
    };
    windDown$.pipe(finalize(finish)).subscribe();
  }

  /** Completes when nothing winds down, here or ahead: at once, if that is so now. */
  readonly clear$: Observable<never> = defer(() => (this.#obstacles().length === 0 ? EMPTY : this.turn$));

  /** Completes when nothing winds down, here or ahead, and never before each tree and machine has had its say. */
  readonly turn$: Observable<never> = new Observable((subscriber) => {
    const look = (): void =>
      this.#clock.later(() => {
        if (subscriber.closed) return;
        const obstacles = this.#obstacles();
        if (obstacles.length === 0) subscriber.complete();
        else subscriber.add(merge(...obstacles).subscribe({ complete: look }));
      });
    look();
  });

  #obstacles(behind?: Handover): Observable<never>[] {
    const isAhead = (inner: Handover | undefined): boolean => !behind || !inner || inner.#rank < behind.#rank;
    const own = [...this.#windDowns].flatMap(([over, inner]) => (isAhead(inner) ? [over] : []));
    return this.#outer ? [...own, ...this.#outer.#obstacles(this)] : own;
  }
}
