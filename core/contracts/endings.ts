import { catchError, concat, ignoreElements, NEVER, Observable, takeUntil, throwError } from 'rxjs';
import { messageOf } from '../files/problem.ts';
import type { Clock } from '../kernel/clock.ts';
import { TaskFailure, type TaskScope } from '../kernel/task.ts';
import { show } from '../values/ports.ts';
import type { Tools } from './tools.ts';

const NAMED = ['at-once', 'later', 'any-time', 'never'] as const;

/**
 * When a skill ends.
 *
 * - `at-once`: as its `run` returns.
 * - `later`: not within the tick that starts it.
 * - `any-time`: either of those.
 * - `never`: only by a halt or, later, by a failure.
 * - A number: it succeeds that many seconds after its `run` is called, unless it has failed.
 */
export type EndTiming = (typeof NAMED)[number] | number;

/** A skill has done what it declares that it cannot. */
class BrokenDeclaration extends Error {}

export function checkEnding(skill: string, ending: unknown): EndTiming {
  if (typeof ending === 'number' ? ending >= 0 : NAMED.some((name) => name === ending)) return ending as EndTiming;
  throw new TypeError(`${skill}: ends is ${NAMED.join(', ')} or a number of seconds, not ${show(ending)}.`);
}

/** Whether the tree goes on without its answer, so that it can wait for what it replaces to stop. */
export const takesTime = (ending: EndTiming): boolean => ending === 'later' || ending === 'never';

const broken = (declared: string, fact: string): BrokenDeclaration =>
  new BrokenDeclaration(`it declares "${declared}", but ${fact}`);

/** Holds the result of a skill's `run` to its ending. */
export function endingAs(ending: EndTiming, result$: Observable<unknown>, { clock }: Tools): Observable<unknown> {
  if (typeof ending === 'number') {
    const over$ = concat(clock.sleep(ending - (clock.now() - clock.began)).pipe(ignoreElements()), [true]);
    return concat(result$, NEVER).pipe(takeUntil(over$));
  }
  if (ending === 'never')
    return concat(
      result$,
      throwError(() => broken('ends: never', 'it has succeeded')),
    );
  if (ending !== 'at-once') return result$;
  return new Observable((subscriber) => {
    result$.subscribe(subscriber);
    if (!subscriber.closed) subscriber.error(broken('ends: at-once', 'it has not ended as its run returned'));
  });
}

/** `verify` has not tried what a skill declares that it cannot do, so no `fallback` or `retry` may carry on from there. */
export const abortingIfBroken = (run$: Observable<unknown>, canFail: boolean, scope: TaskScope): Observable<unknown> =>
  run$.pipe(
    catchError((error) => {
      const isBroken = error instanceof BrokenDeclaration;
      if (canFail && !isBroken) throw error;
      const cause = isBroken ? error : broken('canFail: false', `it has failed: ${messageOf(error)}`);
      if (!scope.abort) throw cause;
      scope.abort(TaskFailure.from(cause, scope));
      return NEVER;
    }),
  );

/** Puts off an end that comes as it starts, until the tick is over. */
export const notWithinTick = (run$: Observable<unknown>, clock: Clock): Observable<unknown> =>
  new Observable((subscriber) => {
    let isStarting = true;
    const end = (tell: () => void): void => (isStarting ? clock.soon(tell) : tell());
    const running = run$.subscribe({
      next: (value) => subscriber.next(value),
      error: (error) => end(() => subscriber.error(error)),
      complete: () => end(() => subscriber.complete()),
    });
    isStarting = false;
    return running;
  });
