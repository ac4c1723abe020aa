import { concat, defer, EMPTY, Observable, tap, throwError } from 'rxjs';
import type { TaskScope } from './task.ts';

/** Why an at-most-once step fails when it is come back to. `retry` gives up at this reason. */
export const CUT_OFF =
  'it is at-most-once and was cut off after it had begun, so it is not run again. Check what it did';

interface SkillProgress {
  readonly began: number;
  /** Whether it, or a task that it ran, has begun something that must not happen twice. */
  isSpent: boolean;
}

/**
 * Completes when an at-most-once step may act. Without a checkpoint that is still the end of the instant, so that a
 * mission does the same with and without one.
 */
export function recordAsBegun({ keeping, robot, once }: TaskScope): Observable<never> {
  const recorded$ =
    keeping?.commit() ?? new Observable<never>((subscriber) => robot.clock.last(() => subscriber.complete()));
  return once ? recorded$.pipe(tap({ complete: () => (once.isSpent = true) })) : recorded$;
}

/** Runs a skill, which after a restart starts afresh together with all that it runs, unless any of that is spent. */
export function startAfresh(outer: TaskScope, start: (scope: TaskScope) => Observable<unknown>): Observable<unknown> {
  const { savepoint, keeping, robot } = outer;
  if (!keeping) return start(outer);
  const before = savepoint?.recall<SkillProgress>();
  const progress: SkillProgress = { began: robot.clock.now(), isSpent: false, ...before };
  savepoint?.keep(() => progress);
  const commit = (): Observable<never> =>
    defer(() => {
      progress.isSpent = true;
      return keeping.commit();
    });
  const scope = { ...outer, savepoint: undefined, keeping: { ...keeping, commit }, began: before?.began };
  const soon$ = new Observable<never>((subscriber) => robot.clock.soon(() => subscriber.complete()));
  return concat(
    before ? soon$ : EMPTY,
    progress.isSpent ? throwError(() => new Error(CUT_OFF)) : defer(() => start(scope)),
  );
}
