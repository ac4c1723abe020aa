import { distanceBetween, type Point3 } from '../geometry/pose.ts';
import type { Sight } from './sight.ts';

const COLUMNS = 32;
/** Metres between two points up a column. Near ground takes many rows for that, and far ground one. */
const SPACING = 0.35;
/** Of the picture's height. */
const LONGEST_SKIP = 1 / 16;

export interface GroundPoint extends Point3 {
  readonly u: number;
  readonly v: number;
}

/** Points spread over all the ground that is within a depth camera's range. */
export function groundPoints(sight: Sight): GroundPoint[] {
  const points: GroundPoint[] = [];
  const longest = Math.ceil(sight.frame.height * LONGEST_SKIP);
  for (const u of sight.columns(COLUMNS)) {
    let nearer: Point3 | undefined;
    for (let v = sight.frame.height - 1, skip = longest; v >= 0; v -= skip) {
      const point = sight.point(u, v);
      // Above what is out of range, nothing is in range.
      if (!point) break;
      points.push({ ...point, u, v });
      if (nearer) skip = Math.max(1, Math.min(longest, Math.floor((skip * SPACING) / distanceBetween(nearer, point))));
      nearer = point;
    }
  }
  return points;
}
