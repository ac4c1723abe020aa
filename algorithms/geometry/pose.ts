import type { Pose, Twist } from '../../core/values/pose.ts';
import { wrapAngle } from './angles.ts';

/** A place on the floor, in metres. */
export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A point in space. `z` is up. */
export interface Point3 extends Point {
  readonly z: number;
}

export const ORIGIN: Pose = { x: 0, y: 0, heading: 0 };

/**
 * The distance between two points on the floor.
 *
 * @example
 * distanceBetween({ x: 0, y: 0 }, { x: 3, y: 4 }); // 5
 */
export const distanceBetween = (a: Point, b: Point): number => Math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2);

/** Whether two poses differ by more than a distance, or by more than a turn. */
export const isApart = (a: Pose, b: Pose, distance: number, turn: number): boolean =>
  distanceBetween(a, b) > distance || Math.abs(wrapAngle(a.heading - b.heading)) > turn;

/** The direction of `to` as seen from `from`, counter-clockwise from the x axis. */
export const directionTo = (from: Point, to: Point): number => Math.atan2(to.y - from.y, to.x - from.x);

/** How far a robot at `from` must turn, the short way round, to face `to`. */
export const bearingTo = (from: Pose, to: Point): number => wrapAngle(directionTo(from, to) - from.heading);

/**
 * Takes a point or a pose that is given in the frame of `frame` into the frame that `frame` itself is given in.
 *
 * @example
 * const nose = compose(robot, { x: 0.09, y: 0 });
 */
export function compose(frame: Pose, local: Point & { readonly heading?: number | undefined }): Pose {
  const cos = Math.cos(frame.heading);
  const sin = Math.sin(frame.heading);
  return {
    x: frame.x + cos * local.x - sin * local.y,
    y: frame.y + sin * local.x + cos * local.y,
    heading: wrapAngle(frame.heading + (local.heading ?? 0)),
  };
}

/**
 * A point or a pose as seen from `frame`: x ahead of it, y to its left. It undoes `compose`.
 *
 * @example
 * const { x: ahead, y: left } = relativeTo(robot, goal);
 */
export function relativeTo(frame: Pose, pose: Point & { readonly heading?: number | undefined }): Pose {
  const cos = Math.cos(frame.heading);
  const sin = Math.sin(frame.heading);
  const dx = pose.x - frame.x;
  const dy = pose.y - frame.y;
  return { x: cos * dx + sin * dy, y: cos * dy - sin * dx, heading: wrapAngle((pose.heading ?? 0) - frame.heading) };
}

/**
 * Where a steady twist leads in `seconds`, exactly: along an arc.
 *
 * @example
 * advance(ORIGIN, { forward: 1, turn: 1 }, Math.PI); // half a circle, to (0, 2)
 */
export function advance(pose: Pose, { forward = 0, sideways = 0, turn = 0 }: Twist, seconds: number): Pose {
  const half = (turn * seconds) / 2;
  // An arc's chord points halfway through its turn, and is shorter than the arc by sin(half) / half.
  const chord = seconds * (half === 0 ? 1 : Math.sin(half) / half);
  const midway = { x: pose.x, y: pose.y, heading: pose.heading + half };
  return compose(midway, { x: forward * chord, y: sideways * chord, heading: half });
}
