import { OCCUPIED, type OccupancyGrid } from '../../core/kernel/floor-map.ts';
import type { Pose } from '../../core/values/pose.ts';
import { type Polygon, penetration, rectangle } from '../geometry/polygon.ts';
import { compose, ORIGIN, type Point, relativeTo } from '../geometry/pose.ts';
import { rectanglesOf } from '../geometry/rectangles.ts';
import { extentOf } from '../numbers.ts';

/** As many as a floor of 250 m by 250 m has at 5 cm. */
export const MOST_CELLS = 25_000_000;
/** The share of a cell's side by which a shape must reach into it, so that one that only touches takes no cell. */
const GRAZE = 1e-6;

export type GridGeometry = Omit<OccupancyGrid, 'cells'>;

/** Whole numbers are the centres of cells. */
export interface Cell {
  readonly column: number;
  readonly row: number;
}

export function toGrid({ origin, resolution }: GridGeometry, point: Point): Cell {
  const { x, y } = relativeTo(origin, point);
  return { column: x / resolution - 0.5, row: y / resolution - 0.5 };
}

export function toWorld({ origin, resolution }: GridGeometry, { column, row }: Cell): Point {
  const { x, y } = compose(origin, { x: (column + 0.5) * resolution, y: (row + 0.5) * resolution });
  return { x, y };
}

/** Nothing for a point off the grid. One on the edge between two cells is in the later. */
export function cellAt(geometry: GridGeometry, point: Point): Cell | undefined {
  const exact = toGrid(geometry, point);
  const [column, row] = [Math.round(exact.column + GRAZE), Math.round(exact.row + GRAZE)];
  return column >= 0 && column < geometry.width && row >= 0 && row < geometry.height ? { column, row } : undefined;
}

/** Calls `visit` with the index and the place of each cell within `reach` metres of the box around some points. */
export function forCellsAround(
  geometry: GridGeometry,
  points: readonly Point[],
  reach: number,
  visit: (index: number, column: number, row: number) => void,
): void {
  const cells = points.map((point) => toGrid(geometry, point));
  const span = (along: number[], count: number): [number, number] => [
    Math.max(0, Math.floor(Math.min(...along) - reach / geometry.resolution)),
    Math.min(count - 1, Math.ceil(Math.max(...along) + reach / geometry.resolution)),
  ];
  const [left, right] = span(
    cells.map(({ column }) => column),
    geometry.width,
  );
  const [bottom, top] = span(
    cells.map(({ row }) => row),
    geometry.height,
  );
  for (let row = bottom; row <= top; row++)
    for (let column = left; column <= right; column++) visit(row * geometry.width + column, column, row);
}

/** A grid along the world's axes that holds these points, with `room` metres around them. */
export function gridAround(points: readonly Point[], room: number, resolution: number): GridGeometry {
  const [x, y] = (['x', 'y'] as const).map((axis) => {
    const [least, most] = extentOf(points.map((point) => point[axis]));
    const first = Math.floor((least - room) / resolution + GRAZE);
    return { first, count: Math.ceil((most + room) / resolution - GRAZE) - first };
  }) as [Span, Span];
  return {
    width: x.count,
    height: y.count,
    resolution,
    origin: { ...ORIGIN, x: x.first * resolution, y: y.first * resolution },
  };
}

type Span = { first: number; count: number };

/** Every cell that a shape reaches into is occupied. */
export function rasterise(geometry: GridGeometry, shapes: readonly Polygon[]): OccupancyGrid {
  const cells = new Uint8Array(geometry.width * geometry.height);
  const side = geometry.resolution * (1 - GRAZE);
  for (const shape of shapes) {
    forCellsAround(geometry, shape, 0, (index, column, row) => {
      const centre = { ...toWorld(geometry, { column, row }), heading: geometry.origin.heading };
      if (penetration(rectangle(centre, side, side), shape)) cells[index] = OCCUPIED;
    });
  }
  return { ...geometry, cells };
}

/** A rectangle of cells. Its length lies along its heading. */
interface Block extends Pose {
  readonly length: number;
  readonly width: number;
}

/** The occupied cells as few rectangles. */
export function blocksOf(grid: OccupancyGrid): Block[] {
  const { resolution, origin } = grid;
  return rectanglesOf(grid.cells, grid.width, OCCUPIED).map(({ x, y, width: columns, height: rows }) => {
    const centre = toWorld(grid, { column: x + (columns - 1) / 2, row: y + (rows - 1) / 2 });
    return { ...centre, heading: origin.heading, length: columns * resolution, width: rows * resolution };
  });
}
