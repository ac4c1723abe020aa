import { wrapAngle } from '../geometry/angles.ts';
import { arc, endOf, line, type Segment } from '../geometry/path.ts';
import { compose, directionTo, distanceBetween, type Point } from '../geometry/pose.ts';

export type IsClear = (segment: Segment) => boolean;

/** Metres. In place of a tighter arc there is a corner. */
const TIGHTEST_ARC = 0.02;
/** An arc that is not clear is tried again, smaller by this factor. */
const SHRINKAGE = 0.8;
/** Metres, and radians. */
const NEGLIGIBLE = 1e-9;

/** Keeps only the corners of a zigzag. Two neighbours of `points` must be safe to join. */
export function straighten(points: readonly Point[], isClear: IsClear): Point[] {
  const at = (index: number): Point => points[index] as Point;
  const corners = [at(0)];
  for (let from = 0; from < points.length - 1; corners.push(at(from))) {
    const start = at(from);
    // From the far end, in strides that halve: what is hidden may come into view again, and every try costs its length.
    let to = from + 1;
    for (let stride = points.length - 1 - to; stride >= 1; ) {
      if (to + stride < points.length && isClear(line(start, at(to + stride)))) to += stride;
      else stride >>= 1;
    }
    from = to;
  }
  // The last point in view lies past the corner that hides the next, which leaves kinks that can go.
  const kept = corners.slice(0, 1);
  for (const [index, corner] of corners.entries()) {
    const [last, next] = [kept.at(-1) as Point, corners[index + 1]];
    if (distanceBetween(last, corner) > NEGLIGIBLE && !(next && isClear(line(last, next)))) kept.push(corner);
  }
  return kept;
}

/** Rounds each corner by the widest arc that is clear and reaches no farther than the mid-points of its two sides. */
export function roundCorners(corners: readonly Point[], isClear: IsClear): Segment[] {
  const path: Segment[] = [];
  let reached = corners[0] as Point;
  for (let index = 1; index < corners.length; index++) {
    const [before, corner, after] = corners.slice(index - 1, index + 2) as [Point, Point, Point?];
    const bend = after && widestArc(before, corner, after, isClear);
    const straight = line(reached, bend?.start ?? corner);
    if (straight.length > NEGLIGIBLE) path.push(straight);
    if (bend) path.push(bend);
    reached = bend ? endOf(bend) : corner;
  }
  return path;
}

function widestArc(before: Point, corner: Point, after: Point, isClear: IsClear): Segment | undefined {
  const heading = directionTo(before, corner);
  const turn = wrapAngle(directionTo(corner, after) - heading);
  if (Math.abs(turn) < NEGLIGIBLE) return undefined;
  // An arc of radius r leaves the line r * tan(turn / 2) before the corner.
  const tangent = Math.tan(Math.abs(turn) / 2);
  const longest = Math.min(distanceBetween(before, corner), distanceBetween(corner, after)) / 2;
  for (let setBack = longest; setBack / tangent >= TIGHTEST_ARC; setBack *= SHRINKAGE) {
    const bend = arc(compose({ ...corner, heading }, { x: -setBack, y: 0 }), setBack / tangent, turn);
    if (isClear(bend)) return bend;
  }
  return undefined;
}
