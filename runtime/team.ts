import {
  catchError,
  concat,
  defer,
  EMPTY,
  filter,
  ignoreElements,
  map,
  merge,
  type Observable,
  Subject,
  startWith,
  switchAll,
  take,
  tap,
  throwError,
} from 'rxjs';
import type { InspectionEvent, Observer } from 'xstate';
import { messageOf } from '../core/files/problem.ts';
import { Branch } from '../core/kernel/branch.ts';
import { elapsed } from '../core/kernel/clock.ts';
import { CannotResume } from '../core/kernel/cut-off.ts';
import { Handover } from '../core/kernel/handover.ts';
import { isLostOutput } from '../core/kernel/latch.ts';
import type { Intervention } from '../core/kernel/operator-command.ts';
import type { Robot } from '../core/kernel/robot.ts';
import { type Data, TaskFailure } from '../core/kernel/task.ts';
import type { Watch } from '../core/kernel/watch.ts';
import type { Plan } from '../language/plan.ts';
import { keepClear } from '../skills/motion/keep-clear.ts';
import { guardBumpers } from './bumpers.ts';
import type { Checkpoint } from './checkpoint/checkpoint.ts';
import { checkResumedPose, isDeadReckoning, robotWork } from './checkpoint/robot.ts';
import { guardClearance } from './keep-clear/index.ts';
import { sharingWork } from './sharing/index.ts';
import type { Stage } from './stage.ts';

export interface TeamOptions {
  /** An XState inspection observer, such as the `inspect` of a Stately inspector. It hears every machine. */
  readonly inspect?: Observer<InspectionEvent> | ((event: InspectionEvent) => void) | undefined;
  /** The run closes it. */
  readonly checkpoint?: Checkpoint | undefined;
}

/** The work of the robots that run here. Nothing starts until it is subscribed to. */
interface TeamWork {
  /** Services and filters. It only ever fails. */
  readonly companions$: Observable<never>;
  /** Completes when every robot's tree has succeeded, and fails with the first that fails. */
  readonly trees$: Observable<never>;
  /** Completes when no robot is winding down, and a checkpoint that will be resumed knows where they stand. */
  readonly settled$: Observable<never>;
  /** After a restart: sets off the clean-ups of trees that had been halted. */
  resumeCleanUps(): void;
}

export function teamWork(
  mission: Plan,
  { robots, messengers }: Pick<Stage, 'robots' | 'messengers'>,
  options: TeamOptions,
  restarts$: Observable<Restart>,
  watches?: ReadonlyMap<string, Watch>,
): TeamWork {
  const { robots: plans, tasks, shared } = mission;
  const here = new Map(robots.map((robot) => [robot.name, robot]));
  const members = plans.flatMap((plan) => {
    const robot = here.get(plan.name);
    if (!robot) return [];
    const inspect = options.inspect && contained(options.inspect, robot);
    const lost$ = new Subject<never>();
    const abort = (failure: TaskFailure): void => robot.clock.soon(() => lost$.error(failure));
    // It owns the outputs that outlast the robot's tree.
    const branch: Branch = new Branch(undefined, {
      wake: () => branch.failure && abort(TaskFailure.from(branch.failure, scope)),
    });
    const watch = watches?.get(plan.name);
    const scope = { robot, path: '', handover: new Handover(robot.clock), branch, tasks, inspect, watch, abort };
    const work = robotWork(plan.tree, scope, options.checkpoint);
    const sharing = shared && sharingWork(mission, shared, scope, messengers, options.checkpoint);
    return { ...plan, scope, lost$, sharing, ...work };
  });
  const attachAll = (): Observable<never>[] =>
    members.flatMap(({ companions, scope: { robot }, scopeOf, lost$, sharing }) => {
      const attached = companions.map(({ companion, inputs }) => {
        const scope = scopeOf(companion);
        const work$ = companion.attach(scope, inputs);
        const isChecked = scope.keeping && isDeadReckoning(companion, robot);
        const check$ = isChecked ? defer(() => checkResumedPose(scopeOf({ ...companion, name: 'pose check' }))) : EMPTY;
        return merge(check$, work$).pipe(catchError((error) => throwError(() => TaskFailure.from(error, scope))));
      });
      const filtered = companions.flatMap(({ companion, inputs }) =>
        companion.name === 'stop-at-bumper' ? [inputs.name] : [],
      );
      const clearance = companions.find(({ companion }) => companion === keepClear)?.inputs;
      return [
        ...attached,
        guardBumpers(robot, filtered),
        guardClearance(robot, clearance),
        lost$,
        sharing?.start() ?? EMPTY,
      ];
    });
  // A person can mend these, so they must not cost the mission its progress and its jobs.
  const keepIfMendable = tap<never>({
    error: (error) => (error?.cause instanceof CannotResume || isLostOutput(error)) && options.checkpoint?.abandon(),
  });
  return {
    companions$: defer(() => merge(...attachAll())).pipe(keepIfMendable),
    trees$: merge(
      ...members.map(({ tree, tree$, scope, sharing }) =>
        concat(tree ? restartable(tree$, scope.robot, restarts$) : EMPTY, sharing?.finish$ ?? EMPTY),
      ),
    ).pipe(ignoreElements(), keepIfMendable),
    settled$: concat(...members.map(({ scope }) => scope.handover.clear$), options.checkpoint?.atRest$ ?? EMPTY),
    resumeCleanUps() {
      for (const member of members) member.resumeCleanUps();
    },
  };
}

/** An observer that throws must not fail the machine that it watches. */
function contained(observer: NonNullable<TeamOptions['inspect']>, robot: Robot): (event: InspectionEvent) => void {
  let hasWarned = false;
  return (event) => {
    try {
      if (typeof observer === 'function') observer(event);
      else observer.next?.(event);
    } catch (error) {
      if (!hasWarned) robot.warn('inspect', `the inspection observer threw: ${messageOf(error)}`);
      hasWarned = true;
    }
  };
}

export type Restart = Extract<Intervention, { type: 'restart' }>;

/** A robot's tree, which each of its restarts halts and begins afresh. One that has ended stays ended. */
function restartable(tree$: Observable<Data>, robot: Robot, restarts$: Observable<Restart>): Observable<Data> {
  return restarts$.pipe(
    filter((restart) => restart.robot === robot.name),
    map(({ after }) => concat(elapsed(robot.clock, after), tree$)),
    startWith(tree$),
    switchAll(),
    // A task's one value is its success.
    take(1),
  );
}
