import type { Point } from '../geometry/pose.ts';

/** A line through (x, y), with a unit normal. */
export interface StraightLine extends Point {
  readonly normalX: number;
  readonly normalY: number;
}

/** The line nearest to the points from `first` to `last`, measured square to it. Its normal is on the side of `viewer`. */
export function lineThrough(points: readonly Point[], first: number, last: number, viewer: Point): StraightLine {
  const count = last - first + 1;
  let sumX = 0;
  let sumY = 0;
  let xx = 0;
  let xy = 0;
  let yy = 0;
  for (let index = first; index <= last; index++) {
    const { x, y } = points[index] as Point;
    sumX += x;
    sumY += y;
    xx += x * x;
    xy += x * y;
    yy += y * y;
  }
  const x = sumX / count;
  const y = sumY / count;
  const along = mainAxis(xx - sumX * x, xy - sumX * y, yy - sumY * y);
  const normalX = -Math.sin(along);
  const normalY = Math.cos(along);
  const side = (viewer.x - x) * normalX + (viewer.y - y) * normalY < 0 ? -1 : 1;
  return { x, y, normalX: side * normalX, normalY: side * normalY };
}

/** The direction in which a scatter with these second moments is widest. */
export const mainAxis = (xx: number, xy: number, yy: number): number => Math.atan2(2 * xy, xx - yy) / 2;

/** How far a point is from a line, on the side of its normal. */
export const offsetFrom = (line: StraightLine, { x, y }: Point): number =>
  (x - line.x) * line.normalX + (y - line.y) * line.normalY;
