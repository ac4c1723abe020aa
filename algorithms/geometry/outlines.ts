import type { Layout } from '../../core/world/layout.ts';
import { type Polygon, rectangle } from './polygon.ts';
import { directionTo, distanceBetween } from './pose.ts';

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
