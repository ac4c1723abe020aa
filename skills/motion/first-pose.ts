import { first, type Observable } from 'rxjs';
import type { Tools } from '../../core/activity.ts';
import type { Pose, Sensors } from '../../core/device-kinds.ts';
import { failWhenSilent } from '../silence.ts';

/** Where the robot is. It fails if the pose has given no sample within `seconds`. */
export function firstPose(
  { pose, clock }: Pick<Sensors, 'pose'> & Pick<Tools, 'clock'>,
  seconds: number,
): Observable<Pose> {
  return pose.samples$.pipe(first(), failWhenSilent('pose', clock.scheduler, seconds));
}
