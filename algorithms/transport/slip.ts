import type { Pose } from '../../core/values/pose.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { distanceBetween } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';

/** How far apart two poses may be, in metres and radians, and still be the same. */
export interface Leeway {
  readonly distance: number;
  readonly angle: number;
}

export const differ = (a: Pose, b: Pose, { distance, angle }: Leeway): boolean =>
  distanceBetween(a, b) > distance || Math.abs(wrapAngle(a.heading - b.heading)) > angle;

export function meanPose(poses: readonly Pose[]): Pose {
  const sin = meanOf(poses, ({ heading }) => Math.sin(heading));
  const cos = meanOf(poses, ({ heading }) => Math.cos(heading));
  return { x: meanOf(poses, ({ x }) => x), y: meanOf(poses, ({ y }) => y), heading: Math.atan2(sin, cos) };
}

/** Yang et al., equation 8: a pusher slips if its pose changes in each of `samples` in a row. A steady offset is no slip. */
export function detectSlip(change: Leeway, samples: number): (pose: Pose) => boolean {
  let previous: Pose | undefined;
  let changes = 0;
  return (pose) => {
    changes = previous && differ(previous, pose, change) ? changes + 1 : 0;
    previous = pose;
    return changes >= samples;
  };
}
