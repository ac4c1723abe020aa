import { defer, EMPTY, filter, Observable, startWith } from 'rxjs';
import type { Switching } from '../../core/kernel/savepoint.ts';
import type { Identity } from '../../recording/checkpoint/format.ts';
import type { SiteContext } from '../site.ts';
import { missionMismatch } from './identity.ts';
import type { Saver } from './saver.ts';
import { carry, isChanged } from './take-up.ts';

/** Finds the moment at which a run can give way to a changed mission: the end of an instant that cuts no step off. */
export class Switchover implements Switching {
  readonly risks: Switching['risks'] = new Set();
  hasBegun = false;
  readonly #context: Pick<SiteContext, 'queue' | 'log'>;
  readonly #saver: Saver;
  readonly #present: Identity;
  /** While a switch is wanted. Call it at the end of an instant. */
  #attempt: (() => void) | undefined;

  constructor(context: Pick<SiteContext, 'queue' | 'log'>, saver: Saver, present: Identity) {
    this.#context = context;
    this.#saver = saver;
    this.#present = present;
  }

  readonly turn$: Observable<never> = defer(() => {
    if (!this.#attempt) return EMPTY;
    return new Observable<never>((subscriber) =>
      this.#context.queue.last(() => {
        this.#attempt?.();
        if (!this.hasBegun) subscriber.complete();
      }),
    );
  });

  /** Emits why each moment will not do. At the first that will, it saves for the last time, calls `begin` and completes. */
  giveWayTo(next: Identity, begin: () => void): Observable<string> {
    const mismatch = missionMismatch(this.#present, next);
    if (mismatch) throw new Error(mismatch);
    const { queue, log } = this.#context;
    return new Observable((subscriber) => {
      let isDue = false;
      this.#attempt = () => {
        isDue = false;
        try {
          const why = this.#hindranceTo(next);
          if (why) return subscriber.next(why);
        } catch (error) {
          return subscriber.error(error);
        }
        this.hasBegun = true;
        this.#saver.suspendNow();
        begin();
        subscriber.complete();
      };
      const attemptSoon = (): void => {
        if (!isDue) queue.input(() => queue.last(() => this.#attempt?.()));
        isDue = true;
      };
      const steps$ = log.events$.pipe(filter(({ type }) => type === 'task' || type === 'node'));
      subscriber.add(steps$.pipe(startWith(null)).subscribe(attemptSoon));
      return () => (this.#attempt = undefined);
    });
  }

  #hindranceTo(next: Identity): string | undefined {
    const risk = [...this.risks].map((tell) => tell()).find(Boolean);
    if (risk) return risk;
    if (this.#saver.isSuspended) return 'the run is being stopped';
    if (this.#saver.isFailing) return 'the checkpoint cannot be saved';
    const carried = isChanged(this.#present, next) ? carry(this.#saver.progress, this.#present, next) : undefined;
    return typeof carried === 'string' ? carried : undefined;
  }
}
