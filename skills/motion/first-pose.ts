import { first, type Observable, timeout } from 'rxjs';
import type { Tools } from '../../core/activity.ts';
import type { Pose, Sensors } from '../../core/device-kinds.ts';

/** Where the robot is. It fails if the pose has given no sample within `seconds`. */
export function firstPose(
  { pose, clock }: Pick<Sensors, 'pose'> & Pick<Tools, 'clock'>,
  seconds: number,
): Observable<Pose> {
  const silent = (): never => {
    throw new Error(`its pose has been silent for ${seconds} s`);
  };
  return pose.samples$.pipe(first(), timeout({ first: seconds * 1000, scheduler: clock.scheduler, with: silent }));
}
