import type { Elimination } from './elimination.ts';
import type { Edge } from './graph.ts';

/** It keeps an unknown that no edge measures where it is. */
const LEAST_DIAGONAL = 1e-9;

/** One edge's error, and how that changes with the unknowns at each end. Matrices are given row by row. */
export interface Term {
  readonly error: readonly number[];
  readonly weights: readonly number[];
  readonly byFrom: readonly number[];
  readonly byTo: readonly number[];
}

/** Sparse linear least squares over a graph, with `width` unknowns at each vertex that is not an anchor. */
export class LinearSystem {
  readonly #elimination: Elimination;
  readonly #width: number;
  readonly #matrix: SparseMatrix;

  constructor(elimination: Elimination, width: number) {
    this.#elimination = elimination;
    this.#width = width;
    const { later } = elimination;
    const entries = later.reduce((sum, { length }) => sum + (width * (width + 1)) / 2 + length * width * width, 0);
    const [starts, rows] = [new Int32Array(later.length * width + 1), new Int32Array(entries)];
    let at = 0;
    for (let column = 0; column < starts.length - 1; column++) {
      const place = Math.floor(column / width);
      for (let row = column; row < (place + 1) * width; row++) rows[at++] = row;
      for (const other of later[place] as Int32Array)
        for (let part = 0; part < width; part++) rows[at++] = other * width + part;
      starts[column + 1] = at;
    }
    this.#matrix = { starts, rows, values: new Float64Array(entries) };
  }

  /**
   * The change to each vertex's unknowns that minimises the weighted errors, or nothing if there is no one best.
   * `damping` shortens it, as in Marquardt's method.
   */
  solve(
    edges: readonly Edge[],
    termOf: (edge: Edge) => Term,
    damping = 0,
  ): ((vertex: number, part: number) => number) | undefined {
    const { rank } = this.#elimination;
    const { starts, values } = this.#matrix;
    const change = new Float64Array(starts.length - 1);
    values.fill(0);
    for (const edge of edges) {
      const term = termOf(edge);
      const ends = [
        { place: rank[edge.from] as number, slopes: term.byFrom },
        { place: rank[edge.to] as number, slopes: term.byTo },
      ].filter(({ place }) => place >= 0);
      for (const end of ends) this.#add(change, term, end, ends);
    }
    for (const start of starts.subarray(0, -1))
      values[start] = (values[start] as number) * (1 + damping) + LEAST_DIAGONAL;
    if (!factorise(this.#matrix)) return undefined;
    substitute(this.#matrix, change);
    return (vertex, part) =>
      rank[vertex] === -1 ? 0 : (change[(rank[vertex] as number) * this.#width + part] as number);
  }

  /** Adds a term to the columns of one of its ends: `J' W J` to the matrix, and `-J' W e` to the right-hand side. */
  #add(right: Float64Array, { error, weights }: Term, end: End, ends: readonly End[]): void {
    const width = this.#width;
    const { values } = this.#matrix;
    for (let part = 0; part < width; part++) {
      const column = end.place * width + part;
      const weighted = error.map((_, row) => dot(weights, row, error.length, end.slopes, part, width));
      right[column] = (right[column] as number) - dot(weighted, 0, 1, error, 0, 1);
      for (const { place, slopes } of ends) {
        if (place < end.place) continue;
        const first = place === end.place ? part : 0;
        let at = this.#find(column, place * width + first);
        for (let row = first; row < width; row++, at++)
          values[at] = (values[at] as number) + dot(weighted, 0, 1, slopes, row, width);
      }
    }
  }

  #find(column: number, row: number): number {
    const { starts, rows } = this.#matrix;
    return rows.indexOf(row, starts[column]);
  }
}

interface End {
  readonly place: number;
  readonly slopes: readonly number[];
}

/** The product of a column of `a` and a column of `b`, which have `aWidth` and `bWidth` columns. */
function dot(
  a: readonly number[],
  aColumn: number,
  aWidth: number,
  b: readonly number[],
  bColumn: number,
  bWidth: number,
) {
  let sum = 0;
  for (let i = aColumn, j = bColumn; i < a.length; i += aWidth, j += bWidth) sum += (a[i] as number) * (b[j] as number);
  return sum;
}

/** The lower triangle of a symmetric matrix, column by column. A column's rows ascend from its diagonal. */
interface SparseMatrix {
  /** Where each column begins in `rows` and `values`, and then where the last one ends. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

/**
 * Overwrites a matrix with its Cholesky factor, for whose every entry it must have a place. Returns false if the matrix
 * is not positive definite.
 */
function factorise({ starts, rows, values }: SparseMatrix): boolean {
  const size = starts.length - 1;
  const column = new Float64Array(size);
  // Each finished column waits in a linked list under the next row that it has an entry in.
  const [first, next, cursor] = [new Int32Array(size).fill(-1), new Int32Array(size), new Int32Array(size)];
  const wait = (finished: number, at: number): void => {
    if (at === starts[finished + 1]) return;
    const row = rows[at] as number;
    cursor[finished] = at;
    next[finished] = first[row] as number;
    first[row] = finished;
  };

  for (let index = 0; index < size; index++) {
    const [start, end] = [starts[index] as number, starts[index + 1] as number];
    for (let at = start; at < end; at++) column[rows[at] as number] = values[at] as number;
    for (let earlier = first[index] as number; earlier >= 0; ) {
      const [from, following] = [cursor[earlier] as number, next[earlier] as number];
      subtract(column, values[from] as number, rows, values, from, starts[earlier + 1] as number);
      wait(earlier, from + 1);
      earlier = following;
    }
    const pivot = Math.sqrt(column[index] as number);
    if (!(pivot > 0)) return false;
    for (let at = start; at < end; at++) values[at] = (column[rows[at] as number] as number) / pivot;
    wait(index, start + 1);
  }
  return true;
}

/** Overwrites `vector` with the x for which `factor * factor' * x = vector`. */
function substitute({ starts, rows, values }: SparseMatrix, vector: Float64Array): void {
  for (let index = 0; index < vector.length; index++) {
    const start = starts[index] as number;
    const value = (vector[index] as number) / (values[start] as number);
    vector[index] = value;
    subtract(vector, value, rows, values, start + 1, starts[index + 1] as number);
  }
  for (let index = vector.length - 1; index >= 0; index--) {
    const [start, end] = [starts[index] as number, starts[index + 1] as number];
    let value = vector[index] as number;
    for (let at = start + 1; at < end; at++) value -= (values[at] as number) * (vector[rows[at] as number] as number);
    vector[index] = value / (values[start] as number);
  }
}

/** Takes a multiple of part of a sparse column from a dense one. */
function subtract(
  dense: Float64Array,
  times: number,
  rows: Int32Array,
  values: Float64Array,
  from: number,
  to: number,
) {
  for (let at = from; at < to; at++) {
    const row = rows[at] as number;
    dense[row] = (dense[row] as number) - times * (values[at] as number);
  }
}
