import { catchError, concat, defer, EMPTY, ignoreElements, type Observable, race, throwError } from 'rxjs';
import { messageOf } from '../files/problem.ts';
import type { Needs } from '../kernel/activity.ts';
import type { Branch } from '../kernel/branch.ts';
import { elapsed } from '../kernel/clock.ts';
import { type Performance, perform } from '../kernel/perform.ts';
import { recordAsBegun, recordIfLasting, resumeSkill, type Traits } from '../kernel/resume-skill.ts';
import type { Data, TaskScope } from '../kernel/task.ts';
import { whileHolding } from '../kernel/watch.ts';
import { yieldBase } from '../kernel/yield-base.ts';
import { abortingIfBroken, type EndTiming, endingAs, notWithinTick, takesTime } from './endings.ts';

/** A skill's declaration, once it has been checked and its defaults are filled in. */
interface CheckedSkill extends Traits {
  readonly name: string;
  readonly needs: Needs;
  readonly canFail: boolean;
  ends(inputs: Data): EndTiming;
  readonly run: Performance['run'];
  readonly windDown: { readonly run: Performance['run']; readonly within: number } | undefined;
}

/** Runs a skill. It carries on after a restart if it may, and starts afresh once it has its base back. */
export const startSkill = (skill: CheckedSkill, outer: TaskScope, inputs: Data): Observable<unknown> =>
  resumeSkill(skill, outer, inputs, (scope) =>
    yieldBase(scope, skill.needs, inputs, (inner) => attempt(skill, inner, inputs)),
  );

/** Waits for the skill's turn, records that it has begun, and calls its code. */
function attempt(skill: CheckedSkill, scope: TaskScope, inputs: Data): Observable<unknown> {
  const { name, needs, drives, atMostOnce, canFail, ends, run, windDown } = skill;
  const performance = { scope, needs, inputs, run };
  const afterHalt =
    windDown &&
    ((childrenDone$: Observable<never>, branch: Branch) =>
      concat(childrenDone$, boundedWindDown({ ...performance, run: windDown.run }, branch, windDown.within)));
  const { handover, progress } = scope;
  const ending = ends(inputs);
  const held = { ...performance, afterHalt, hold: endingAs.bind(undefined, ending) };
  const performed$ = progress
    ? defer(() => perform({ ...held, scope: { ...scope, ...progress.begin() } }))
    : perform(held);
  const run$ = abortingIfBroken(performed$, canFail, scope);
  const turn$ = drives.length > 0 ? handover.turn$ : (takesTime(ending) || atMostOnce) && handover.turnOf(scope);
  const inTurn = (next$: Observable<unknown>) => (turn$ ? concat(turn$, next$) : next$);
  const recorded$ = atMostOnce ? recordAsBegun(scope) : recordIfLasting(skill, scope, inputs);
  const begun$ = recorded$ ? concat(recorded$, inTurn(run$)) : run$;
  const whole$ = inTurn(scope.watch && ending !== 'at-once' ? whileHolding(scope.watch, name, begun$) : begun$);
  return ending === 'at-once' || ending === 'any-time' ? whole$ : notWithinTick(whole$, scope.robot.clock);
}

function boundedWindDown(performance: Performance, branch: Branch, within: number): Observable<never> {
  const { robot, path } = performance.scope;
  const overrun$ = concat(
    elapsed(robot.clock, within),
    throwError(() => `it took more than ${within} s`),
  );
  const scope = { ...performance.scope, branch, emit: undefined, checkpoint: undefined, began: undefined };
  const windDown$ = perform({ ...performance, scope });
  return race(windDown$.pipe(ignoreElements()), overrun$).pipe(
    catchError((error) => {
      robot.warn(path, `its wind-down failed: ${messageOf(error)}`);
      return EMPTY;
    }),
  );
}
