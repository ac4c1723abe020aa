import { defer, EMPTY, ignoreElements, type Observable, of, tap } from 'rxjs';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { compose, distanceBetween, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Companion } from '../../core/contracts/define-service.ts';
import { chooseDevice } from '../../core/contracts/device.ts';
import { CannotResume } from '../../core/kernel/cut-off.ts';
import { restoreOutputs } from '../../core/kernel/restore-outputs.ts';
import type { Robot } from '../../core/kernel/robot.ts';
import { Savepoint } from '../../core/kernel/savepoint.ts';
import { type Data, runTask, type Task, type TaskScope } from '../../core/kernel/task.ts';
import { TaskProgress } from '../../core/kernel/task-progress.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Checkpoint } from './checkpoint.ts';
import type { SavedRobot } from './saved-robot.ts';

/** A robot's work, which carries on where a checkpoint left it. */
export interface RobotWork {
  /** Where a service or a filter runs. Call it once for each, in their order. */
  scopeOf(companion: Pick<Companion, 'kind' | 'name'>): TaskScope;
  /** Takes up the outputs that outlast the tree, and the clean-ups of trees that had been halted. */
  resumeCleanUps(): void;
  readonly tree$: Observable<Data>;
}

export function robotWork(tree: Task | undefined, outer: TaskScope, checkpoint: Checkpoint | undefined): RobotWork {
  const { robot } = outer;
  checkpoint?.messages?.keep(robot.name, robot.talk);
  const keeping = checkpoint?.keepingOf(robot.name);
  if (!checkpoint || !keeping) {
    const scopeOf = ({ name }: Pick<Companion, 'name'>): TaskScope => ({ ...outer, path: name });
    return { scopeOf, resumeCleanUps: () => undefined, tree$: tree ? runTask(tree, outer) : EMPTY };
  }

  const mine = checkpoint.savepoint.open(`robot ${robot.name}`);
  const before = mine.recall<SavedRobot>();
  const handedOver = before?.isHandingOverPose && checkpoint.wasAtRest(robot.name) ? before.pose : undefined;
  const onceTasks = new Set(before?.onceTasks);
  const scope = { ...outer, keeping: { ...keeping, onceTasks, placedAt: keeping.placedAt ?? handedOver } };
  let isDone = before?.isDone ?? false;
  mine.keep(
    (): SavedRobot => ({
      isDone,
      leftovers: [...keeping.leftovers].flatMap((save) => save() ?? []),
      ...(onceTasks.size > 0 && { onceTasks: [...onceTasks] }),
      latched: outer.branch?.save(),
      pose: poseOf(robot),
    }),
  );

  for (const { latch } of keeping.hasRig ? robot.devices.values() : [])
    if (latch) keeping.switching.risks.add(() => latch.hindrance && `${robot.name}: ${latch.hindrance}`);

  const namesakes = new Map<string, number>();
  return {
    scopeOf({ kind, name }) {
      const count = (namesakes.get(name) ?? 0) + 1;
      namesakes.set(name, count);
      // One that the checkpoint does not know has not seen where the robot went before the restart either.
      const unknown = before && { own: { began: 0, isSpent: false } };
      return { ...scope, path: name, savepoint: mine.open(`${kind} ${name} ${count}`, unknown) };
    },
    resumeCleanUps() {
      if (outer.branch) restoreOutputs(before?.latched, outer.branch, scope, true);
      for (const { tree: name, path, saved } of before?.leftovers ?? []) {
        const savepoint = new Savepoint(saved);
        savepoint.close();
        const halted = path === '' ? tree : scope.tasks.get(name);
        halted
          ?.start({ ...scope, path, savepoint }, {})
          .subscribe()
          .unsubscribe();
      }
    },
    tree$: defer(() => (isDone || !tree ? of({}) : runTask(tree, { ...scope, savepoint: mine.open('tree') }))).pipe(
      tap(() => (isDone = true)),
    ),
  };
}

function poseOf({ devices }: Robot): Pose | undefined {
  const fix = devices.get('pose')?.latest as (Pose & { readonly lost?: boolean }) | undefined;
  return fix && !fix.lost ? { x: fix.x, y: fix.y, heading: fix.heading } : undefined;
}

/** Metres and radians by which a pose may differ after a restart. */
const SLACK = { distance: 0.05, angle: 0.1 };

interface Fix {
  readonly pose: Pose;
  readonly counted: Pose | undefined;
}

/** Whether a service has nothing to find its pose by after a restart. */
export function isDeadReckoning({ kind, device, reads }: Companion, { devices }: Robot): boolean {
  const isRelative = (role: string): boolean => {
    const choice = chooseDevice(devices, role);
    return 'name' in choice && Boolean(devices.get(choice.name)?.declared?.relative);
  };
  return kind === 'service' && device === 'pose' && reads.length > 0 && reads.every(isRelative);
}

/** Fails unless such a service, whoever wrote it, carries on from where the robot is. Subscribe before its readers do. */
export function checkResumedPose(scope: TaskScope): Observable<never> {
  const { robot } = scope;
  const { checkpoint } = new TaskProgress(scope).begin();
  const { placedAt } = checkpoint;
  if (checkpoint.isOdometryLost && !placedAt)
    throw new CannotResume(
      `it does not know where it is, since it was moving when the run was cut off. Put it at a known place, and resume with --at ${robot.name}=<place>`,
    );

  const counted = (): Pose | undefined => robot.devices.get('odometry')?.latest as Pose | undefined;
  let fix: Fix | undefined;
  const expected = (): Pose | undefined => {
    const [before, now] = [checkpoint.recall<Fix>(), counted()];
    return before?.counted && now ? compose(before.pose, relativeTo(before.counted, now)) : before?.pose;
  };
  const check = (pose: Pose): void => {
    const truth = placedAt ?? expected() ?? pose;
    const miss = distanceBetween(pose, truth);
    if (miss <= SLACK.distance && Math.abs(wrapAngle(pose.heading - truth.heading)) <= SLACK.angle) return;
    const at = ({ x, y, heading }: Pose): string => [x, y, heading].map((value) => value.toFixed(2)).join(', ');
    const advice = 'Have it start from checkpoint.placedAt or checkpoint.recall(), or use dead-reckoning';
    throw new CannotResume(`after the restart its pose is ${at(pose)}, though the robot is at ${at(truth)}. ${advice}`);
  };
  return (robot.devices.get('pose')?.samples$ ?? EMPTY).pipe(
    tap((sample) => {
      const { x, y, heading } = sample as Pose;
      if (!fix) {
        check({ x, y, heading });
        checkpoint.keep(() => fix);
      }
      fix = { pose: { x, y, heading }, counted: counted() };
    }),
    ignoreElements(),
  );
}
