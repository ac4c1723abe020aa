import { defer, Observable, tap } from 'rxjs';
import type { TaskScope } from './task.ts';

const NOT_AGAIN = ', so it is not run again. Check what it did';

/** The reason of a step that was cut off, and must not start again. */
export const cutOff = (why: string): string => why + NOT_AGAIN;

/** `retry` gives up at such a reason. */
export const isCutOff = (reason: string | undefined): boolean => reason?.includes(NOT_AGAIN) ?? false;

/** Why an at-most-once step fails when it is come back to. */
export const CUT_OFF = cutOff('it is at-most-once and was cut off after it had begun');

/**
 * Completes when an at-most-once step may act. Without a checkpoint that is still the end of the instant, so that a
 * mission does the same with and without one.
 */
export function recordAsBegun({ keeping, branch, progress, robot, once }: TaskScope): Observable<never> {
  const recorded$ = defer(() => {
    progress?.mark('isSpent');
    branch?.spend();
    return keeping?.commit() ?? new Observable<never>((subscriber) => robot.clock.last(() => subscriber.complete()));
  });
  return once ? recorded$.pipe(tap({ complete: () => (once.isSpent = true) })) : recorded$;
}

/** Thrown by a service that cannot carry on without a person. The run fails, and its checkpoint stays as it was. */
export class CannotResume extends Error {}
