import type { Pose, Twist } from '../../core/values/pose.ts';
import { advance, ORIGIN, relativeTo } from '../geometry/pose.ts';

/** How a base differs from what its driver takes it for. Each is the true size over the supposed one. */
export interface WheelGeometry {
  readonly left: number;
  readonly right: number;
  readonly track: number;
}

export const AS_SUPPOSED: WheelGeometry = { left: 1, right: 1, track: 1 };
/** A base that is further off has a wrong setting, and a slip in such a factor would defeat its speed limit. */
export const MOST_FACTOR = 2;

export const isPlausible = (factor: number): boolean => factor >= 1 / MOST_FACTOR && factor <= MOST_FACTOR;

/** Metres and radians along an arc, or the same for each second. */
export type Motion = Required<Twist>;

/** The arc that leads from one pose to another. */
export function motionBetween(from: Pose, to: Pose): Motion {
  const { x, y, heading: turn } = relativeTo(from, to);
  const chord = relativeTo({ ...ORIGIN, heading: turn / 2 }, { x, y });
  const stretch = turn === 0 ? 1 : turn / 2 / Math.sin(turn / 2);
  return { forward: chord.x * stretch, sideways: chord.y * stretch, turn };
}

export const poseAfter = (motions: readonly Motion[]): Pose =>
  motions.reduce((pose, motion) => advance(pose, motion, 1), ORIGIN);

/** `lever` is a wheel's travel for each radian that the base turns. */
export const wheelTravel = ({ forward, turn }: Motion, lever: number): [left: number, right: number] => [
  forward - turn * lever,
  forward + turn * lever,
];

/** What a base does when its driver supposes this motion, with this lever. */
export function trueMotion(supposed: Motion, lever: number, geometry: WheelGeometry): Motion {
  const travel = wheelTravel(supposed, lever);
  const [left, right] = [travel[0] * geometry.left, travel[1] * geometry.right];
  return {
    forward: (left + right) / 2,
    sideways: (supposed.sideways * (geometry.left + geometry.right)) / 2,
    turn: (right - left) / (2 * lever * geometry.track),
  };
}

/** Undoes `trueMotion`. */
export function supposedMotion(wanted: Motion, lever: number, { left, right, track }: WheelGeometry): Motion {
  const motion = trueMotion(wanted, lever * track, { left: 1 / left, right: 1 / right, track: 1 / track });
  return { ...motion, sideways: (2 * wanted.sideways) / (left + right) };
}
