import { OCCUPIED, type OccupancyGrid } from '../../core/kernel/floor-map.ts';
import { compose, directionTo, distanceBetween, type Point } from '../geometry/pose.ts';
import { cellAt } from './occupancy.ts';

/** Metres between two looks along the line, and to each side of it. */
const [STEP, ASIDE] = [0.1, 0.06];
/** How much too near a thing may seem: in metres, and as a share of its distance. */
const SHORTFALL = { metres: 0.2, share: 0.05 };

/** Whether the map has something on the line from a viewer to what it has seen, or just behind that. */
export function isSightBlocked(grid: OccupancyGrid, viewer: Point, seen: Point): boolean {
  const line = { x: viewer.x, y: viewer.y, heading: directionTo(viewer, seen) };
  const length = distanceBetween(viewer, seen) * (1 + SHORTFALL.share) + SHORTFALL.metres;
  const isSolid = (x: number, y: number): boolean => {
    const cell = cellAt(grid, compose(line, { x, y }));
    return !cell || grid.cells[cell.row * grid.width + cell.column] === OCCUPIED;
  };
  // From the far end, where it mostly is.
  for (let along = length; along > 0; along -= STEP) if (isSolid(along, ASIDE) || isSolid(along, -ASIDE)) return true;
  return false;
}
