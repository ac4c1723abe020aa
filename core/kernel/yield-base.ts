import {
  concat,
  defer,
  dematerialize,
  distinctUntilChanged,
  ignoreElements,
  map,
  materialize,
  NEVER,
  type Observable,
  switchMap,
} from 'rxjs';
import { chooseDevice } from '../contracts/device.ts';
import type { Needs } from './activity.ts';
import { CUT_OFF } from './cut-off.ts';
import type { Fitting } from './robot.ts';
import { type Data, joinPath, runTask, type Task, type TaskScope } from './task.ts';

/**
 * Runs a skill that drives. While an operator has its base, or a service that it reads is lost, it is halted. Then it
 * starts afresh, since the robot is no longer where it left it. What must not happen twice fails instead.
 */
export function yieldBase(
  scope: TaskScope,
  { drives, reads, mayRead = [] }: Needs,
  inputs: Data,
  start: (scope: TaskScope) => Observable<unknown>,
): Observable<unknown> {
  const { devices } = scope.robot;
  const fittingsOf = (roles: readonly string[]): (Fitting | undefined)[] =>
    roles
      .map((role) => chooseDevice(devices, role, inputs[role] as string | undefined))
      .map((choice) => ('name' in choice ? devices.get(choice.name) : undefined));
  const slot = fittingsOf(drives).find((fitting) => fitting?.declared?.movesRobot)?.slot;
  const guide = slot && fittingsOf([...reads, ...mayRead]).find((fitting) => fitting?.whileLost);
  if (!slot || (scope.leases && !guide)) return start(scope);

  const once = (scope.leases && scope.once) || { isSpent: scope.once?.isSpent ?? false };
  let hasRun = false;
  const attempt$ = defer(() => {
    if (hasRun && once.isSpent) throw new Error(CUT_OFF);
    hasRun = true;
    return start({ ...scope, once });
  });
  const guided$ = guide ? unlessLost(guide, scope, attempt$) : attempt$;
  // Under another skill, it is that one that yields to an operator.
  if (scope.leases) return guided$;
  return switchUntilEnd(slot.isTakenOver$, (isTakenOver) => (isTakenOver ? NEVER : guided$));
}

/** Nothing runs before the service's first sample. */
function unlessLost({ samples$ = NEVER, whileLost }: Fitting, scope: TaskScope, run$: Observable<unknown>) {
  const { task, inputs } = whileLost as { task: Task; inputs: Data };
  const path = joinPath(scope.path, task.name);
  // It is no step of the mission, so neither a checkpoint nor a property knows of it.
  const aside = { ...scope, path, keeping: undefined, progress: undefined, watch: undefined, began: undefined };
  const own = Object.fromEntries(Object.entries(inputs).filter(([name]) => name in task.inputs));
  const search$ = concat(defer(() => runTask(task, aside, own)).pipe(ignoreElements()), NEVER);
  const isLost$ = samples$.pipe(
    map((sample) => Object(sample).lost === true),
    distinctUntilChanged(),
  );
  return switchUntilEnd(isLost$, (isLost) => (isLost ? search$ : run$));
}

/** Like `switchMap`, but it ends as soon as one of the inner streams does. */
const switchUntilEnd = <State>(states$: Observable<State>, choose: (state: State) => Observable<unknown>) =>
  states$.pipe(
    switchMap((state) => choose(state).pipe(materialize())),
    dematerialize(),
  );
