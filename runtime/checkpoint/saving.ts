import { defer, type Observable, Subject, tap } from 'rxjs';
import type { EventOf } from '../../core/contracts/channels.ts';
import { messageOf } from '../../core/files/problem.ts';
import type { EventLog } from '../../core/kernel/event-log.ts';

/** The saves that the logic waits for. See `Saver`. */
export interface Saving {
  commit(): Observable<never>;
  saveNow(then: () => void): void;
}

/** A live run goes on while the disk works, so each answer is an input, which a replay needs. */
export function withLoggedAnswers(saving: Saving, log: EventLog): Saving {
  let saves = 0;
  const nextAnswer = (): ((error?: unknown) => void) => {
    const save = ++saves;
    return (error) => log.add({ type: 'saved', save, failure: error ? messageOf(error) : undefined });
  };
  return {
    commit: () =>
      defer(() => {
        const answer = nextAnswer();
        return saving.commit().pipe(tap({ complete: answer, error: answer }));
      }),
    saveNow(then) {
      const answer = nextAnswer();
      saving.saveNow(() => {
        answer();
        then();
      });
    },
  };
}

/** Answers each save when it is handed the recorded answer. */
export class RecordedSaving implements Saving {
  readonly #waiting = new Map<number, Subject<never>>();
  #saves = 0;

  commit(): Observable<never> {
    return defer(() => {
      const answer$ = new Subject<never>();
      this.#waiting.set(++this.#saves, answer$);
      return answer$;
    });
  }

  saveNow(then: () => void): void {
    this.commit().subscribe({ complete: then });
  }

  hand({ save, failure }: EventOf<'saved'>): void {
    const answer$ = this.#waiting.get(save);
    this.#waiting.delete(save);
    if (failure === undefined) answer$?.complete();
    else answer$?.error(new Error(failure));
  }
}
