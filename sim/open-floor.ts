import type { Point } from '../algorithms/geometry/pose.ts';
import { Clearance } from '../algorithms/planning/clearance.ts';
import { cellAt, gridAround, rasterise } from '../algorithms/planning/occupancy.ts';
import { FREE, OCCUPIED } from '../core/kernel/floor-map.ts';
import type { Solid } from './solid.ts';

/** Metres. Where no wall ends it, the floor goes on this far beyond everything. */
const ROOM = 2;
/** Metres. */
const FINEST_CELL = 0.05;
/** A larger floor gets coarser cells. */
const MOST_CELLS = 1_000_000;
/** Metres. No greater clearance is told apart. */
const REACH = 0.6;

/** The room that there is on the floor which can be reached from some spots. What is walled off from them has none. */
export function openFloor(fixed: readonly Solid[], spots: readonly Point[]): Clearance {
  const outlines = fixed.map(({ outline }) => outline);
  const points = [...outlines.flat(), ...spots];
  const { width, height } = gridAround(points, ROOM, FINEST_CELL);
  const resolution = FINEST_CELL * Math.max(1, Math.sqrt((width * height) / MOST_CELLS));
  const grid = rasterise(gridAround(points, ROOM, resolution), outlines);

  const cells = new Uint8Array(grid.cells.length).fill(OCCUPIED);
  const frontier = spots
    .flatMap((spot) => cellAt(grid, spot) ?? [])
    .map(({ column, row }) => row * grid.width + column);
  for (let index = frontier.pop(); index !== undefined; index = frontier.pop()) {
    if (grid.cells[index] !== FREE || cells[index] === FREE) continue;
    cells[index] = FREE;
    frontier.push(index - grid.width, index + grid.width, index - 1, index + 1);
  }
  return Clearance.of({ ...grid, cells }, REACH);
}
