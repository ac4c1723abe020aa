import { concat, defer, EMPTY, finalize, Observable, tap, throwError } from 'rxjs';
import { chooseDevice } from '../contracts/device.ts';
import { CUT_OFF, cutOff } from './cut-off.ts';
import type { Fitting } from './robot.ts';
import type { Data, TaskScope } from './task.ts';
import { TaskProgress } from './task-progress.ts';

const REPEATABLE = 'If that is harmless, declare the skill "repeatable"';

export interface Traits {
  readonly drives: readonly string[];
  readonly repeatable: boolean;
  readonly atMostOnce: boolean;
}

/** Its actuators whose commands add up, as a move to a place does not. */
function lastingDevices({ drives, repeatable }: Traits, { robot }: TaskScope, inputs: Data): [string, Fitting][] {
  return (repeatable ? [] : drives).flatMap((role) => {
    const choice = chooseDevice(robot.devices, role, inputs[role] as string | undefined);
    if ('why' in choice) return [];
    const fitting = robot.devices.get(choice.name) as Fitting;
    return fitting.latch || !fitting.declared?.idempotent ? [[choice.name, fitting]] : [];
  });
}

/** Why a reload waits for a step. */
export const underWay = ({ robot, path }: Pick<TaskScope, 'robot' | 'path'>): string =>
  `${robot.name}: ${path} is under way, and could not be started again`;

/** Runs a skill, which after a restart starts again only if that repeats nothing that must not happen twice. */
export function resumeSkill(
  traits: Traits,
  outer: TaskScope,
  inputs: Data,
  start: (scope: TaskScope) => Observable<unknown>,
): Observable<unknown> {
  if (!outer.keeping) return start(outer);
  const progress = new TaskProgress(outer);
  const { risks, turn$ } = outer.keeping.switching;
  const whyNotAgain = (state: TaskProgress['before']): string | undefined => {
    const [lasting] = state ? lastingDevices(traits, outer, inputs) : [];
    if (state?.isSpent) return CUT_OFF;
    if (lasting) return `${cutOff(`it was cut off while it commanded ${lasting[0]}`)}. ${REPEATABLE}`;
    if (!state?.hasMovedBlind || traits.repeatable) return undefined;
    return `${cutOff('it was cut off on a move that is measured from its start')}. ${REPEATABLE}`;
  };
  const risk = (): string | undefined => whyNotAgain(progress.present) && underWay(outer);
  const run$ = defer(() => {
    risks.add(risk);
    return start({ ...outer, savepoint: undefined, progress }).pipe(finalize(() => risks.delete(risk)));
  });
  const start$ = traits.atMostOnce || (traits.drives.length > 0 && !traits.repeatable) ? concat(turn$, run$) : run$;
  if (!outer.savepoint?.recall()) return start$;

  const refusal = whyNotAgain(progress.before);
  const soon$ = new Observable<never>((subscriber) => outer.robot.clock.soon(() => subscriber.complete()));
  return concat(soon$, refusal ? throwError(() => new Error(refusal)) : start$);
}

/** Completes once a restart would know that the skill has begun, if it could not be run again then. */
export function recordIfLasting(traits: Traits, scope: TaskScope, inputs: Data): Observable<never> | undefined {
  const { keeping, progress } = scope;
  const devices = keeping ? lastingDevices(traits, scope, inputs) : [];
  if (!keeping || devices.length === 0) return undefined;
  return defer(() => {
    progress?.mark('hasBegun');
    // An output that is on is in the checkpoint already, and switching it off must not wait for the disk.
    return devices.some(([, { latch }]) => latch?.setting) ? EMPTY : keeping.commit();
  });
}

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
