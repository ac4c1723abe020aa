import type { Pose } from '../../core/values/pose.ts';
import { clamp } from '../numbers.ts';
import { wrapAngle } from './angles.ts';
import { advance, directionTo, distanceBetween, type Point, relativeTo } from './pose.ts';

/** A line or an arc. */
export interface Segment {
  readonly start: Pose;
  /** Metres along it. */
  readonly length: number;
  /** One over the radius: positive to the left, and zero for a line. */
  readonly curvature: number;
}

/** Each segment starts where the one before ends. Where their headings differ there is a corner. */
export type Path = readonly Segment[];

/** A place on a path, facing along it. */
interface PathPoint extends Pose {
  /** Metres from the path's start. */
  readonly along: number;
  readonly curvature: number;
}

/** @example line({ x: 0, y: 0 }, { x: 3, y: 4 }).length; // 5 */
export const line = (from: Point, to: Point): Segment => ({
  start: { x: from.x, y: from.y, heading: directionTo(from, to) },
  length: distanceBetween(from, to),
  curvature: 0,
});

/** @example arc(ORIGIN, 2, -Math.PI / 2); // a quarter circle to the right, which ends at (2, -2) */
export const arc = (start: Pose, radius: number, turn: number): Segment => ({
  start,
  length: radius * Math.abs(turn),
  curvature: Math.sign(turn) / radius,
});

/** The pose `along` metres from a segment's start. Beyond either end, the line or circle goes on. */
export const poseAlong = ({ start, curvature }: Segment, along: number): Pose =>
  advance(start, { forward: 1, turn: curvature }, along);

export const endOf = (segment: Segment): Pose => poseAlong(segment, segment.length);

export const pathLength = (path: Path): number => path.reduce((sum, { length }) => sum + length, 0);

/** The point `along` metres from the start, or the nearer end. A joint belongs to the segment that it starts. */
export function pointAt(path: Path, along: number): PathPoint {
  let before = 0;
  for (const [index, segment] of path.entries()) {
    if (along < before + segment.length || index === path.length - 1)
      return pointOn(segment, before, clamp(along - before, 0, segment.length));
    before += segment.length;
  }
  throw new Error('a path needs at least one segment');
}

/**
 * The point of a path that is nearest to `point`, among those `from` to `to` metres along it. A path may cross or lap
 * itself, so whoever follows one looks only near where it was last.
 *
 * @example
 * const crossTrack = relativeTo(nearestPoint(path, robot), robot).y; // positive when the robot is left of the path
 */
export function nearestPoint(path: Path, point: Point, from = 0, to = Number.POSITIVE_INFINITY): PathPoint {
  let nearest: PathPoint | undefined;
  let before = 0;
  for (const segment of path) {
    if (before > to) break;
    if (before + segment.length >= from) {
      const along = nearestAlong(segment, point, Math.max(from - before, 0), Math.min(to - before, segment.length));
      const candidate = pointOn(segment, before, along);
      if (!nearest || distanceBetween(candidate, point) < distanceBetween(nearest, point)) nearest = candidate;
    }
    before += segment.length;
  }
  return nearest ?? pointAt(path, from);
}

function nearestAlong({ start, curvature }: Segment, point: Point, from: number, to: number): number {
  const { x, y } = relativeTo(start, point);
  if (curvature === 0) return clamp(x, from, to);
  const bend = Math.abs(curvature);
  const turned = Math.atan2(x * bend, 1 - y * curvature);
  // Of all the laps of the circle, the one nearest the middle of the range.
  const middle = (from + to) / 2;
  return clamp(middle + wrapAngle(turned - middle * bend) / bend, from, to);
}

function pointOn(segment: Segment, before: number, along: number): PathPoint {
  const { x, y, heading } = poseAlong(segment, along);
  return { x, y, heading, along: before + along, curvature: segment.curvature };
}

/** Points to draw a path by: the ends of its lines, and its arcs in steps of no more than `step` metres. */
export function pointsAlong(path: Path, step: number): Point[] {
  return path.flatMap((segment, index) => {
    const steps = segment.curvature === 0 ? 1 : Math.ceil(segment.length / step);
    const poses = Array.from({ length: steps + 1 }, (_, count) => poseAlong(segment, (segment.length * count) / steps));
    return poses.slice(index > 0 ? 1 : 0).map(({ x, y }) => ({ x, y }));
  });
}
