import type { Pose } from '../../core/values/pose.ts';
import type { Layout } from '../../core/world/layout.ts';
import { directionTo, distanceBetween, type Point } from './pose.ts';

/** The corners of a convex shape, counter-clockwise. */
export type Polygon = readonly Point[];

/** The shortest move that parts two shapes: `depth` metres along the unit vector (x, y). */
export interface Penetration extends Point {
  readonly depth: number;
}

/** A rectangle around `centre`, with its length along the heading. */
export function rectangle({ x, y, heading }: Pose, length: number, width: number): Polygon {
  const cos = Math.cos(heading) / 2;
  const sin = Math.sin(heading) / 2;
  const corner = (ahead: number, left: number): Point => ({
    x: x + cos * ahead - sin * left,
    y: y + sin * ahead + cos * left,
  });
  return [corner(length, -width), corner(length, width), corner(-length, width), corner(-length, -width)];
}

/** Whether a point is inside a polygon, or on its edge. */
export function contains(polygon: Polygon, { x, y }: Point): boolean {
  return polygon.every((from, index) => {
    const to = polygon[(index + 1) % polygon.length] ?? from;
    return (to.x - from.x) * (y - from.y) >= (to.y - from.y) * (x - from.x);
  });
}

/**
 * How to move `a` out of `b`, by separating axes. Shapes that are apart, or only touch, give nothing.
 *
 * @example
 * penetration(rectangle(ORIGIN, 2, 2), rectangle({ x: 1.5, y: 0, heading: 0 }, 2, 2)); // 0.5 m along (-1, 0)
 */
export function penetration(a: Polygon, b: Polygon): Penetration | undefined {
  const outOfB = shallowestEdge(b, a);
  const outOfA = outOfB && shallowestEdge(a, b);
  if (!outOfB || !outOfA) return undefined;
  return outOfB.depth <= outOfA.depth ? outOfB : { x: -outOfA.x, y: -outOfA.y, depth: outOfA.depth };
}

/** The outward normal of the edge of `polygon` that `other` reaches least far past. Nothing, if an edge parts them. */
function shallowestEdge(polygon: Polygon, other: Polygon): Penetration | undefined {
  let shallowest: Penetration | undefined;
  let from = polygon.at(-1) as Point;
  for (const to of polygon) {
    const length = Math.sqrt((to.x - from.x) ** 2 + (to.y - from.y) ** 2);
    const x = (to.y - from.y) / length;
    const y = (from.x - to.x) / length;
    let depth = 0;
    for (const corner of other) depth = Math.max(depth, (to.x - corner.x) * x + (to.y - corner.y) * y);
    if (depth === 0) return undefined;
    if (!shallowest || depth < shallowest.depth) shallowest = { x, y, depth };
    from = to;
  }
  return shallowest;
}

/** A rectangle along the world's axes, by two opposite corners. */
export type Zone = Readonly<Record<'from' | 'to', Point>>;

export const isInZone = ({ from, to }: Zone, { x, y }: Point): boolean =>
  (x - from.x) * (x - to.x) <= 0 && (y - from.y) * (y - to.y) <= 0;

/** A rectangle for each straight stretch of a wall. Half a thickness more at each end fills the corners. */
export function outlinesOfWall({ through, closed, thickness }: Layout['walls'][number]): Polygon[] {
  return through.flatMap((from, index) => {
    const to = through[closed ? (index + 1) % through.length : index + 1];
    if (!to) return [];
    const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, heading: directionTo(from, to) };
    return [rectangle(middle, distanceBetween(from, to) + thickness, thickness)];
  });
}

export const outlineOfBox = ({ at, heading, size }: Layout['obstacles'][number]): Polygon =>
  rectangle({ ...at, heading }, size.length, size.width);
