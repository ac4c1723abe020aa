import type { Cell } from './occupancy.ts';

/** Which cells may be entered. It has a closed border, so that a search needs no test of its bounds. */
export class Maze {
  /** The difference between the indices of two cells, one above the other. */
  readonly stride: number;
  /** 1 where it is open. */
  readonly open: Uint8Array;

  /** `isOpen` is given each cell's index in a grid without a border. */
  constructor({ width, height }: { width: number; height: number }, isOpen: (index: number) => boolean) {
    this.stride = width + 2;
    this.open = new Uint8Array(this.stride * (height + 2));
    for (let row = 0; row < height; row++) {
      const first = this.indexOf({ column: 0, row });
      for (let column = 0; column < width; column++) if (isOpen(row * width + column)) this.open[first + column] = 1;
    }
  }

  indexOf({ column, row }: Cell): number {
    return (row + 1) * this.stride + column + 1;
  }

  cellOf(index: number): Cell {
    return { column: (index % this.stride) - 1, row: Math.floor(index / this.stride) - 1 };
  }
}

/** Finds a way between two cells, as its ends and turns: between two of these it runs straight or diagonally. */
export type Search = (from: Cell, to: Cell) => Cell[] | undefined;

/** The length of the shortest way on an open grid, in cells. */
export const octile = (columns: number, rows: number): number =>
  Math.max(Math.abs(columns), Math.abs(rows)) + (Math.SQRT2 - 1) * Math.min(Math.abs(columns), Math.abs(rows));

/** In cells. */
export const lengthOfWay = (way: readonly Cell[]): number =>
  way.reduce((sum, { column, row }, index) => {
    const before = way[index - 1];
    return before ? sum + octile(column - before.column, row - before.row) : 0;
  }, 0);

export function everyCellOf(way: readonly Cell[]): Cell[] {
  return way.flatMap((to, index) => {
    const from = way[index - 1];
    if (!from) return [to];
    const [columns, rows] = [to.column - from.column, to.row - from.row];
    return Array.from({ length: Math.max(Math.abs(columns), Math.abs(rows)) }, (_, step) => ({
      column: from.column + (step + 1) * Math.sign(columns),
      row: from.row + (step + 1) * Math.sign(rows),
    }));
  });
}
