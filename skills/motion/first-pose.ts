import { first, type Observable } from 'rxjs';
import type { Sensors } from '../../core/contracts/device-kinds.ts';
import type { Tools } from '../../core/kernel/activity.ts';
import type { Pose } from '../../core/values/pose.ts';
import { failWhenSilent } from '../silence.ts';

/** Where the robot is. It fails if the pose has given no sample within `seconds`. */
export function firstPose(
  { pose, clock }: Pick<Sensors, 'pose'> & Pick<Tools, 'clock'>,
  seconds: number,
): Observable<Pose> {
  return pose.samples$.pipe(first(), failWhenSilent('pose', clock.scheduler, seconds));
}
