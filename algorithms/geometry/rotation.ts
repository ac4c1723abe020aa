import Quaternion from 'quaternion';
import type { FullPose } from '../../core/values/pose.ts';
import type { Point3 } from './pose.ts';

/** A turn by `heading` about z, then by `pitch` about the new y, then by `roll` about the new x. */
interface Angles {
  readonly roll?: number | undefined;
  readonly pitch?: number | undefined;
  readonly heading?: number | undefined;
}

export const quaternionOf = ({ roll = 0, pitch = 0, heading = 0 }: Angles): Quaternion =>
  Quaternion.fromEuler(heading, pitch, roll, 'ZYX');

export function anglesOf({ x, y, z, w }: Point3 & { readonly w: number }): Omit<FullPose, keyof Point3> {
  const [heading, pitch, roll] = new Quaternion(w, x, y, z).toEuler('ZYX');
  return { roll, pitch, heading };
}

export const rotate = (turn: Quaternion, point: Point3): Point3 => turn.rotateVector(point) as Point3;

/** `compose`, for frames that lean. @example const lens = composeInSpace(robot, { x: 0.1, y: 0, z: 1, pitch: 0.2 }); */
export function composeInSpace(frame: Point3 & Angles, local: Point3 & Angles): FullPose {
  const turn = quaternionOf(frame);
  const { x, y, z } = rotate(turn, local);
  return { x: frame.x + x, y: frame.y + y, z: frame.z + z, ...anglesOf(turn.mul(quaternionOf(local))) };
}

/** `relativeTo`, for frames that lean. It undoes `composeInSpace`. */
export function relativeInSpace(frame: Point3 & Angles, pose: Point3 & Angles): FullPose {
  const back = quaternionOf(frame).conjugate();
  const offset = rotate(back, { x: pose.x - frame.x, y: pose.y - frame.y, z: pose.z - frame.z });
  return { ...offset, ...anglesOf(back.mul(quaternionOf(pose))) };
}
