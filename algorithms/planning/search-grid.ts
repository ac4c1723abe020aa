import type { Cell } from './occupancy.ts';

/** Which cells may be entered. It has a closed border, so that a search needs no test of its bounds. */
export class SearchGrid {
  /** The difference between the indices of two cells, one above the other. */
  readonly stride: number;
  /** 1 where it is open. */
  readonly open: Uint8Array;

  /** `room` has a value for each cell of a grid without a border. Those with more than `least` are open. */
  constructor({ width, height }: { width: number; height: number }, room: Float32Array, least: number) {
    this.stride = width + 2;
    const open = new Uint8Array(this.stride * (height + 2));
    for (let row = 0; row < height; row++) {
      const first = this.indexOf({ column: 0, row });
      for (let column = 0; column < width; column++)
        if ((room[row * width + column] as number) > least) open[first + column] = 1;
    }
    this.open = open;
  }

  indexOf({ column, row }: Cell): number {
    return (row + 1) * this.stride + column + 1;
  }

  cellOf(index: number): Cell {
    return { column: (index % this.stride) - 1, row: Math.floor(index / this.stride) - 1 };
  }
}

/** Finds a way between two cells, as its ends and turns: between two of these it runs straight or diagonally. */
export type GridSearch = (from: Cell, to: Cell) => Cell[] | undefined;

/** The length of the shortest way on an open grid, in cells. */
export const octile = (columns: number, rows: number): number =>
  Math.max(Math.abs(columns), Math.abs(rows)) + (Math.SQRT2 - 1) * Math.min(Math.abs(columns), Math.abs(rows));

/** In cells. */
export const gridPathLength = (path: readonly Cell[]): number =>
  path.reduce((sum, { column, row }, index) => {
    const before = path[index - 1];
    return before ? sum + octile(column - before.column, row - before.row) : 0;
  }, 0);

export function everyCellOf(path: readonly Cell[]): Cell[] {
  return path.flatMap((to, index) => {
    const from = path[index - 1];
    if (!from) return [to];
    const [columns, rows] = [to.column - from.column, to.row - from.row];
    return Array.from({ length: Math.max(Math.abs(columns), Math.abs(rows)) }, (_, step) => ({
      column: from.column + (step + 1) * Math.sign(columns),
      row: from.row + (step + 1) * Math.sign(rows),
    }));
  });
}

/** Forward and back. */
export const MOST_DEPTH_FIRST_STEPS = 10_000;

/**
 * The competition robot's published search, over four neighbours. It tries first the axis with more distance to go,
 * and last the opposite of that. Its way need not be the shortest, and it may give up where there is one.
 */
export function depthFirstSearch(searchGrid: SearchGrid): GridSearch {
  const { open, stride } = searchGrid;
  return (from, to) => {
    const [start, goal] = [searchGrid.indexOf(from), searchGrid.indexOf(to)];
    const path = open[start] && open[goal] ? [start] : [];
    const seen = new Set(path);
    for (let steps = 0; path.length > 0 && steps <= MOST_DEPTH_FIRST_STEPS; steps++) {
      const here = path.at(-1) as number;
      if (here === goal) return path.map((index) => searchGrid.cellOf(index));
      const { column, row } = searchGrid.cellOf(here);
      const [across, up] = [to.column < column ? -1 : 1, to.row < row ? -stride : stride];
      const [major, minor] = Math.abs(to.column - column) >= Math.abs(to.row - row) ? [across, up] : [up, across];
      const next = [major, minor, -minor, -major].map((step) => here + step).find((it) => open[it] && !seen.has(it));
      if (next === undefined) path.pop();
      else {
        path.push(next);
        seen.add(next);
      }
    }
    return undefined;
  };
}
