import type { FullPose } from '../../core/values/pose.ts';
import { limit } from '../numbers.ts';
import type { Point3 } from './pose.ts';

export interface Quaternion extends Point3 {
  readonly w: number;
}

/** A turn by `heading` about z, then by `pitch` about the new y, then by `roll` about the new x. */
export interface Angles {
  readonly roll?: number | undefined;
  readonly pitch?: number | undefined;
  readonly heading?: number | undefined;
}

type Placed = Point3 & Angles;

export function quaternionOf({ roll = 0, pitch = 0, heading = 0 }: Angles): Quaternion {
  const [cosRoll, sinRoll] = [Math.cos(roll / 2), Math.sin(roll / 2)];
  const [cosPitch, sinPitch] = [Math.cos(pitch / 2), Math.sin(pitch / 2)];
  const [cosHeading, sinHeading] = [Math.cos(heading / 2), Math.sin(heading / 2)];
  return {
    x: sinRoll * cosPitch * cosHeading - cosRoll * sinPitch * sinHeading,
    y: cosRoll * sinPitch * cosHeading + sinRoll * cosPitch * sinHeading,
    z: cosRoll * cosPitch * sinHeading - sinRoll * sinPitch * cosHeading,
    w: cosRoll * cosPitch * cosHeading + sinRoll * sinPitch * sinHeading,
  };
}

export const anglesOf = ({ x, y, z, w }: Quaternion): Omit<FullPose, keyof Point3> => ({
  roll: Math.atan2(2 * (w * x + y * z), 1 - 2 * (x * x + y * y)),
  pitch: Math.asin(limit(2 * (w * y - z * x), 1)),
  heading: Math.atan2(2 * (w * z + x * y), 1 - 2 * (y * y + z * z)),
});

export function rotate({ x, y, z, w }: Quaternion, point: Point3): Point3 {
  // p + w t + q × t, where t = 2 q × p.
  const t = {
    x: 2 * (y * point.z - z * point.y),
    y: 2 * (z * point.x - x * point.z),
    z: 2 * (x * point.y - y * point.x),
  };
  return {
    x: point.x + w * t.x + y * t.z - z * t.y,
    y: point.y + w * t.y + z * t.x - x * t.z,
    z: point.z + w * t.z + x * t.y - y * t.x,
  };
}

const multiply = (a: Quaternion, b: Quaternion): Quaternion => ({
  x: a.w * b.x + a.x * b.w + a.y * b.z - a.z * b.y,
  y: a.w * b.y - a.x * b.z + a.y * b.w + a.z * b.x,
  z: a.w * b.z + a.x * b.y - a.y * b.x + a.z * b.w,
  w: a.w * b.w - a.x * b.x - a.y * b.y - a.z * b.z,
});

/** `compose`, for frames that lean. @example const lens = composeInSpace(robot, { x: 0.1, y: 0, z: 1, pitch: 0.2 }); */
export function composeInSpace(frame: Placed, local: Placed): FullPose {
  const turn = quaternionOf(frame);
  const { x, y, z } = rotate(turn, local);
  return { x: frame.x + x, y: frame.y + y, z: frame.z + z, ...anglesOf(multiply(turn, quaternionOf(local))) };
}

/** `relativeTo`, for frames that lean. It undoes `composeInSpace`. */
export function relativeInSpace(frame: Placed, pose: Placed): FullPose {
  const turn = quaternionOf(frame);
  const back = { ...turn, w: -turn.w };
  const offset = rotate(back, { x: pose.x - frame.x, y: pose.y - frame.y, z: pose.z - frame.z });
  return { ...offset, ...anglesOf(multiply(back, quaternionOf(pose))) };
}
