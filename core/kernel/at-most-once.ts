import { defer, Observable, tap } from 'rxjs';
import type { TaskScope } from './task.ts';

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
