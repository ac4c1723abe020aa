/** The lower triangle of a symmetric matrix, column by column. A column's rows ascend from its diagonal. */
export interface SparseMatrix {
  /** Where each column begins in `rows` and `values`, and then where the last one ends. */
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

/**
 * Overwrites a matrix with its Cholesky factor, for whose every entry it must have a place. Returns false if the matrix
 * is not positive definite.
 */
export function factorise({ starts, rows, values }: SparseMatrix): boolean {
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
export function substitute({ starts, rows, values }: SparseMatrix, vector: Float64Array): void {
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
