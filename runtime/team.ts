import { catchError, concat, defer, ignoreElements, merge, type Observable, throwError } from 'rxjs';
import { Handover } from '../core/handover.ts';
import type { Robot } from '../core/robot.ts';
import { runTask, TaskFailure } from '../core/task.ts';
import type { Plan } from '../language/plan.ts';

/** The work of all robots. Nothing starts until it is subscribed to. */
export interface TeamWork {
  /** Services and filters. It only ever fails. */
  readonly companions$: Observable<never>;
  /** Completes when every robot's tree has succeeded, and fails with the first that fails. */
  readonly trees$: Observable<never>;
  /** Completes when no robot is winding down. */
  readonly settled$: Observable<never>;
}

export function teamWork({ robots: plans, tasks }: Plan, robots: readonly Robot[]): TeamWork {
  const members = plans.map((plan, index) => {
    const robot = robots[index] as Robot;
    return { ...plan, scope: { robot, path: '', handover: new Handover(robot.clock), tasks } };
  });
  const attachAll = (): Observable<never>[] =>
    members.flatMap(({ companions, scope: outer }) =>
      companions.map(({ companion, inputs }) => {
        const scope = { ...outer, path: companion.name };
        return companion
          .attach(scope, inputs)
          .pipe(catchError((error) => throwError(() => TaskFailure.from(error, scope))));
      }),
    );
  return {
    companions$: defer(() => merge(...attachAll())),
    trees$: merge(...members.flatMap(({ tree, scope }) => (tree ? [runTask(tree, scope)] : []))).pipe(ignoreElements()),
    settled$: concat(...members.map(({ scope }) => scope.handover.clear$)),
  };
}
