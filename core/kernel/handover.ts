import { AsyncSubject, defer, EMPTY, finalize, merge, Observable } from 'rxjs';
import type { Branch } from './branch.ts';
import type { Clock } from './clock.ts';

interface WindDown {
  /** The branch that has been halted. */
  readonly branch?: Branch | undefined;
  /** The handover of the clean-up that it belongs to. */
  readonly inner?: Handover | undefined;
}

/**
 * Keeps the old from overlapping the new: while anything here winds down, whatever would drive waits to start.
 * A clean-up has an inner handover, so that it can be waited for without waiting for itself.
 */
export class Handover {
  readonly #clock: Clock;
  readonly #outer: Handover | undefined;
  readonly #windDowns = new Map<Observable<never>, WindDown>();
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
  add(windDown$: Observable<unknown>, { branch, inner }: WindDown = {}): void {
    const over = new AsyncSubject<never>();
    if (inner) inner.#rank = Math.min(inner.#rank, this.#nextRank++);
    this.#windDowns.set(over, { branch, inner });
    const finish = (): void => {
      this.#windDowns.delete(over);
      over.complete();
    };
    windDown$.pipe(finalize(finish)).subscribe();
  }

  /** Completes when nothing winds down, here or ahead: at once, if that is so now. */
  readonly clear$: Observable<never> = defer(() => (this.#obstacles().length === 0 ? EMPTY : this.turn$));

  /** Completes when nothing winds down, here or ahead, and never before each tree and machine has finished its step. */
  readonly turn$: Observable<never> = this.#turnAfter(() => true);

  /** The same for a task that drives nothing. It waits only for what it replaces, and not for a branch beside its own. */
  turnOf({
    branch: own,
    isReplacing,
  }: {
    branch?: Branch | undefined;
    isReplacing?: (() => boolean) | undefined;
  }): Observable<never> {
    const counts = ({ branch }: WindDown): boolean => branch !== undefined && !own?.isBeside(branch);
    return defer(() =>
      isReplacing?.() || this.#obstacles().some(([, windDown]) => counts(windDown)) ? this.#turnAfter(counts) : EMPTY,
    );
  }

  #turnAfter(counts: (windDown: WindDown) => boolean): Observable<never> {
    return new Observable((subscriber) => {
      const look = (): void =>
        this.#clock.later(() => {
          if (subscriber.closed) return;
          const obstacles = this.#obstacles().flatMap(([over, windDown]) => (counts(windDown) ? [over] : []));
          if (obstacles.length === 0) subscriber.complete();
          else subscriber.add(merge(...obstacles).subscribe({ complete: look }));
        });
      look();
    });
  }

  #obstacles(behind?: Handover): [Observable<never>, WindDown][] {
    const own = [...this.#windDowns].filter(([, { inner }]) => !behind || !inner || inner.#rank < behind.#rank);
    return this.#outer ? [...own, ...this.#outer.#obstacles(this)] : own;
  }
}
