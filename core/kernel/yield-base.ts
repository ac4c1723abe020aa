import { defer, dematerialize, materialize, NEVER, type Observable, switchMap } from 'rxjs';
import { chooseDevice } from '../contracts/device.ts';
import { CUT_OFF } from './cut-off.ts';
import type { Data, TaskScope } from './task.ts';

/**
 * Runs a skill that drives. While an operator has its base it is halted, and then it starts afresh, since the
 * robot is no longer where it left it. What must not happen twice fails instead.
 */
export function yieldBase(
  scope: TaskScope,
  drives: readonly string[],
  inputs: Data,
  start: (scope: TaskScope) => Observable<unknown>,
): Observable<unknown> {
  const { devices } = scope.robot;
  const slot = drives
    .map((role) => chooseDevice(devices, role, inputs[role] as string | undefined))
    .map((choice) => ('name' in choice ? devices.get(choice.name) : undefined))
    .find((fitting) => fitting?.declared?.movesRobot)?.slot;
  // Under another skill, it is that one that yields.
  if (!slot || scope.leases) return start(scope);
  const once = { isSpent: scope.once?.isSpent ?? false };
  let hasRun = false;
  const attempt$ = defer(() => {
    if (hasRun && once.isSpent) throw new Error(CUT_OFF);
    hasRun = true;
    return start({ ...scope, once });
  });
  return slot.isTakenOver$.pipe(
    switchMap((isTakenOver) => (isTakenOver ? NEVER : attempt$.pipe(materialize()))),
    dematerialize(),
  );
}
