import { FREE, type Obstacle, OCCUPIED, type OccupancyGrid } from '../../core/kernel/floor-map.ts';
import type { Zone } from '../geometry/polygon.ts';
import type { Point } from '../geometry/pose.ts';
import { type Cell, forCellsAround, type GridGeometry, toGrid, toWorld } from './occupancy.ts';

/**
 * A distance transform: how far it is from the centre of each cell to the nearest edge of anything in the way, in metres and up to `reach`.
 * No point between four centres is nearer to anything than the nearest of those is, so a way through cells that are
 * far enough is far enough all along.
 */
export class Clearance {
  readonly geometry: GridGeometry;
  readonly reach: number;
  readonly metres: Float32Array;

  private constructor(geometry: GridGeometry, reach: number, metres: Float32Array) {
    this.geometry = geometry;
    this.reach = reach;
    this.metres = metres;
  }

  /** All beyond the grid's edge is in the way. */
  static of(grid: OccupancyGrid, reach: number, unknown: 'blocked' | 'free' = 'blocked'): Clearance {
    const { width, height, resolution, cells } = grid;
    const isSolid = (index: number): boolean =>
      unknown === 'free' ? cells[index] === OCCUPIED : cells[index] !== FREE;
    // First the rows to the nearest solid cell of each column, and then the nearest of those in each row.
    const rows = new Float32Array(cells.length);
    for (let index = 0; index < cells.length; index++)
      rows[index] = isSolid(index) ? 0 : index < width ? 1 : (rows[index - width] as number) + 1;
    for (let index = cells.length - 1; index >= 0; index--)
      rows[index] = Math.min(
        rows[index] as number,
        index + width < cells.length ? (rows[index + width] as number) + 1 : 1,
      );

    const metres = new Float32Array(cells.length);
    const gap = (count: number): number => (count > 0 ? (count - 0.5) * (count - 0.5) : 0);
    for (let row = 0; row < height; row++) {
      for (let column = 0, index = row * width; column < width; column++, index++) {
        let least = Math.min(
          gap(rows[index] as number),
          gap(column + 1),
          gap(width - column),
          (reach / resolution) ** 2,
        );
        for (let aside = 1; gap(aside) < least; aside++)
          least = Math.min(
            least,
            gap(aside) + gap(Math.min(rows[index - aside] as number, rows[index + aside] as number)),
          );
        metres[index] = Math.sqrt(least) * resolution;
      }
    }
    return new Clearance(grid, reach, metres);
  }

  /** A copy with these in the way too. Each grows by half a cell's diagonal, since it may lie between the centres. */
  with(discs: readonly Obstacle[], zones: readonly Zone[] = []): Clearance {
    if (discs.length === 0 && zones.length === 0) return this;
    const { geometry, reach } = this;
    const metres = this.metres.slice();
    const growth = geometry.resolution * Math.SQRT1_2;
    const lower = (index: number, distance: number): void => {
      metres[index] = Math.min(metres[index] as number, Math.max(0, distance - growth));
    };
    for (const disc of discs) {
      const centre = toGrid(geometry, disc);
      forCellsAround(geometry, [disc], disc.radius + growth + reach, (index, column, row) =>
        lower(
          index,
          Math.sqrt((column - centre.column) ** 2 + (row - centre.row) ** 2) * geometry.resolution - disc.radius,
        ),
      );
    }
    for (const { from, to } of zones) {
      const outside = (at: number, a: number, b: number): number =>
        Math.max(Math.min(a, b) - at, 0, at - Math.max(a, b));
      const corners = [from, to, { x: from.x, y: to.y }, { x: to.x, y: from.y }];
      forCellsAround(geometry, corners, growth + reach, (index, column, row) => {
        const { x, y } = toWorld(geometry, { column, row });
        lower(index, Math.hypot(outside(x, from.x, to.x), outside(y, from.y, to.y)));
      });
    }
    return new Clearance(geometry, reach, metres);
  }

  ofCell({ column, row }: Cell): number {
    const { width, height } = this.geometry;
    return column >= 0 && column < width && row >= 0 && row < height
      ? (this.metres[row * width + column] as number)
      : 0;
  }

  /** Never more than the truth, and less by under a cell's diagonal. */
  at(point: Point): number {
    const exact = toGrid(this.geometry, point);
    let least = Number.POSITIVE_INFINITY;
    let surest = 0;
    for (let corner = 0; corner < 4; corner++) {
      const column = Math.floor(exact.column) + (corner & 1);
      const row = Math.floor(exact.row) + (corner >> 1);
      const metres = this.ofCell({ column, row });
      const away = Math.sqrt((column - exact.column) ** 2 + (row - exact.row) ** 2) * this.geometry.resolution;
      least = Math.min(least, metres);
      surest = Math.max(surest, metres - away);
    }
    return Math.max(least, surest);
  }
}
