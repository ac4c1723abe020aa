import { defer, EMPTY, filter, Observable, startWith } from 'rxjs';
import type { Switching } from '../../core/kernel/savepoint.ts';
import type { SiteContext } from '../site.ts';

/** Finds the moment at which a run can give way to a changed mission: the end of an instant that cuts no step off. */
export class Switchover implements Switching {
  readonly risks: Switching['risks'] = new Set();
  hasBegun = false;
  readonly #context: Pick<SiteContext, 'queue' | 'log'>;
  /** While a switch is wanted. Call it at the end of an instant. */
  #attempt: (() => void) | undefined;

  constructor(context: Pick<SiteContext, 'queue' | 'log'>) {
    this.#context = context;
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

  /** Emits why each moment will not do. At the first that will, it calls `begin` and completes. */
  await(hindrance: () => string | undefined, begin: () => void): Observable<string> {
    const { queue, log } = this.#context;
    return new Observable((subscriber) => {
      let isDue = false;
      this.#attempt = () => {
        isDue = false;
        try {
          const why = [...this.risks].map((risk) => risk()).find(Boolean) ?? hindrance();
          if (why) return subscriber.next(why);
        } catch (error) {
          return subscriber.error(error);
        }
        this.hasBegun = true;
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
}
