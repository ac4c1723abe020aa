import { EMPTY, ignoreElements, type Observable, tap } from 'rxjs';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { compose, distanceBetween, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Companion } from '../../core/contracts/define-service.ts';
import { chooseDevice } from '../../core/contracts/device.ts';
import { CannotResume } from '../../core/kernel/cut-off.ts';
import type { Robot } from '../../core/kernel/robot.ts';
import type { TaskScope } from '../../core/kernel/task.ts';
import { TaskProgress } from '../../core/kernel/task-progress.ts';
import type { Pose } from '../../core/values/pose.ts';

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
    const fix = 'Have it start from checkpoint.placedAt or checkpoint.recall(), or use dead-reckoning';
    throw new CannotResume(`after the restart its pose is ${at(pose)}, though the robot is at ${at(truth)}. ${fix}`);
  };
  return (robot.devices.get('pose')?.samples$ ?? EMPTY).pipe(
    tap((sample) => {
      const { x, y, heading } = sample as Pose;
      if (!fix) check({ x, y, heading });
      if (!fix) checkpoint.keep(() => fix);
      fix = { pose: { x, y, heading }, counted: counted() };
    }),
    ignoreElements(),
  );
}
