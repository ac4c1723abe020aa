import { OCCUPIED, type OccupancyGrid } from '../../core/kernel/floor-map.ts';
import type { Point } from '../geometry/pose.ts';
import type { Facet } from '../scan-matching/facets.ts';

/** Metres from a surface beyond which the field holds no distance. */
const REACH = 0.6;
/** A surface faces a direction if, this far out that way, the distance from all surfaces is this share of it. */
const PROBE = { cells: 2, metres: 0.1, clear: 0.6 };
/** A table's entry counts quarters of a cell, up to this. */
const [QUARTERS, FAR] = [4, 255];

/**
 * A map's distance transform, with the nearest surface cell of each cell. It works in the grid's own frame: metres
 * from the outer corner of the first cell, along its columns and rows.
 */
export class DistanceField {
  readonly #grid: OccupancyGrid;
  readonly #reach: number;
  readonly #distances: Uint8Array;
  readonly #nearest: Int32Array;

  constructor(grid: OccupancyGrid) {
    this.#grid = grid;
    this.#reach = Math.min(FAR, Math.ceil((QUARTERS * REACH) / grid.resolution));
    this.#distances = new Uint8Array(grid.cells.length).fill(this.#reach);
    this.#nearest = new Int32Array(grid.cells.length);
    this.#spreadFrom(surfaceCellsOf(grid));
  }

  /** Metres from the middle of a point's cell to that of the nearest surface cell, up to the field's reach. */
  distanceAt(x: number, y: number): number {
    return ((this.#distances[this.#indexAt(x, y)] ?? this.#reach) * this.#grid.resolution) / QUARTERS;
  }

  /** The surface near a facet, if it faces as the facet does. So a person by a wall does not pass for a door frame. */
  nearest(facet: Facet, reach: number): Facet | undefined {
    const surface = this.surfaceNear(facet, reach);
    if (!surface) return undefined;
    const probe = Math.max(PROBE.cells * this.#grid.resolution, PROBE.metres);
    const clear = this.distanceAt(surface.x + probe * facet.normalX, surface.y + probe * facet.normalY);
    return clear >= PROBE.clear * probe ? surface : undefined;
  }

  /** The surface cell nearest to a scan's facet, within `reach` metres. A grid has no normals, so it takes the facet's. */
  surfaceNear(facet: Facet, reach: number): Facet | undefined {
    const { width, resolution } = this.#grid;
    const { normalX, normalY, range } = facet;
    // From a little way toward the lidar, the nearer side of a thin wall is the one that was seen.
    const back = resolution / 2;
    const index = this.#indexAt(facet.x + back * normalX, facet.y + back * normalY);
    if (index < 0 || this.#distances[index] === this.#reach) return undefined;
    const cell = this.#nearest[index] as number;
    const x = ((cell % width) + 0.5) * resolution;
    const y = (Math.floor(cell / width) + 0.5) * resolution;
    return (x - facet.x) ** 2 + (y - facet.y) ** 2 < reach * reach ? { x, y, normalX, normalY, range } : undefined;
  }

  /** Whether a ray meets a surface between `near` and `far` metres along a unit vector. It leaps by the distance to any. */
  isBlocked(from: Point, alongX: number, alongY: number, near: number, far: number): boolean {
    const { resolution } = this.#grid;
    for (let gone = near; gone < far; ) {
      const clear = this.distanceAt(from.x + gone * alongX, from.y + gone * alongY);
      if (clear === 0) return true;
      gone += Math.max(clear - resolution, resolution / 2);
    }
    return false;
  }

  #indexAt(x: number, y: number): number {
    const { width, height, resolution } = this.#grid;
    const column = Math.floor(x / resolution);
    const row = Math.floor(y / resolution);
    return column >= 0 && column < width && row >= 0 && row < height ? row * width + column : -1;
  }

  /** A brushfire: each cell offers its nearest surface cell to its neighbours. */
  #spreadFrom(surface: readonly number[]): void {
    const { width, height } = this.#grid;
    const [distances, nearest] = [this.#distances, this.#nearest];
    let front: number[] = [];
    const offer = (column: number, row: number, source: number): void => {
      if (column < 0 || column >= width || row < 0 || row >= height) return;
      const index = row * width + column;
      const squared = (column - (source % width)) ** 2 + (row - Math.floor(source / width)) ** 2;
      const distance = Math.round(QUARTERS * Math.sqrt(squared));
      if (distance >= (distances[index] as number)) return;
      distances[index] = distance;
      nearest[index] = source;
      front.push(index);
    };
    for (const index of surface) offer(index % width, Math.floor(index / width), index);
    while (front.length > 0) {
      const burning = front;
      front = [];
      for (const index of burning) {
        const column = index % width;
        const row = Math.floor(index / width);
        const source = nearest[index] as number;
        offer(column - 1, row, source);
        offer(column + 1, row, source);
        offer(column, row - 1, source);
        offer(column, row + 1, source);
      }
    }
  }
}

/** The occupied cells that a beam could strike. */
function surfaceCellsOf({ cells, width }: OccupancyGrid): number[] {
  const sides = [-1, 1, -width, width];
  const surface: number[] = [];
  for (let index = cells.indexOf(OCCUPIED); index >= 0; index = cells.indexOf(OCCUPIED, index + 1))
    if (sides.some((side) => (cells[index + side] ?? OCCUPIED) !== OCCUPIED)) surface.push(index);
  return surface;
}
