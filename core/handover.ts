import { AsyncSubject, defer, EMPTY, finalize, merge, Observable } from 'rxjs';
import type { Clock } from './clock.ts';

/** Keeps the old from overlapping the new: while anything here winds down, whatever would drive waits to start. */
export class Handover {
  readonly #clock: Clock;
  readonly #windDowns = new Set<Observable<never>>();

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get isClear(): boolean {
    return this.#windDowns.size === 0;
  }

  /** Runs a wind-down to its end. It must be bounded in time, and must not fail. */
  add(windDown$: Observable<unknown>): void {
    const over = new AsyncSubject<never>();
    this.#windDowns.add(over);
    const finish = (): void => {
      this.#windDowns.delete(over);
      over.complete();
    };
    windDown$.pipe(finalize(finish)).subscribe();
  }

  /** Completes when the wind-downs that are under way now have ended. Later ones are not waited for. */
  pending(): Observable<never> {
    return merge(...this.#windDowns);
  }

  /** Completes when nothing winds down: at once, if that is so now. */
  readonly clear$: Observable<never> = defer(() => (this.isClear ? EMPTY : this.turn$));

  /** Completes when nothing winds down, and never before the present walk of a tree or a machine is over. */
  readonly turn$: Observable<never> = new Observable((subscriber) => {
    const look = (): void =>
      this.#clock.soon(() => {
        if (subscriber.closed) return;
        if (this.isClear) subscriber.complete();
        else subscriber.add(this.pending().subscribe({ complete: look }));
      });
    look();
  });
}
