import { OCCUPIED, type OccupancyGrid, UNKNOWN } from '../../core/kernel/floor-map.ts';
import { Picture } from '../drawing/picture.ts';
import type { Point } from '../geometry/pose.ts';
import type { Clearance } from './clearance.ts';
import { toGrid } from './occupancy.ts';

const COLOURS = {
  occupied: 0x1a2130,
  unknown: 0xcbd2de,
  tooNear: 0xfbe3c8,
  route: 0x1d6fe0,
  start: 0x15803d,
  goal: 0xd92d2d,
};
/** Pixels. A small map is enlarged to about this. */
const LONGER_SIDE = 1000;
const [LINE, DOT] = [3, 6];

interface Drawing {
  readonly grid: OccupancyGrid;
  readonly clearance: Clearance;
  readonly radius: number;
  readonly from: Point;
  readonly to: Point;
  readonly route: readonly Point[];
  /** Whether the first row is the top one. */
  readonly isTopDown: boolean;
}

/** A map as its own image lies, with what is too near to an obstacle, and a route. */
export function drawRoute({ grid, clearance, radius, from, to, route, isTopDown }: Drawing): Picture {
  const { width, height, cells } = grid;
  const scale = Math.max(1, Math.round(LONGER_SIDE / Math.max(width, height)));
  const picture = new Picture(width * scale, height * scale);
  const down = (row: number): number => (isTopDown ? row : height - 1 - row);
  for (let index = 0; index < cells.length; index++) {
    const isTooNear = (clearance.metres[index] as number) < radius;
    const kind = cells[index] === OCCUPIED ? 'occupied' : cells[index] === UNKNOWN ? 'unknown' : isTooNear && 'tooNear';
    if (kind)
      picture.box(
        { x: (index % width) * scale, y: down(Math.floor(index / width)) * scale },
        scale,
        scale,
        COLOURS[kind],
      );
  }
  const toPixel = (point: Point): Point => {
    const { column, row } = toGrid(grid, point);
    return { x: (column + 0.5) * scale - 0.5, y: (down(row) + 0.5) * scale - 0.5 };
  };
  picture.line(route.map(toPixel), COLOURS.route, LINE);
  for (const [point, colour] of [
    [from, COLOURS.start],
    [to, COLOURS.goal],
  ] as const)
    picture.disc(toPixel(point), DOT, colour);
  return picture;
}
