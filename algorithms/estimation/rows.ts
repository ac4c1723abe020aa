// The EKF's matrices, as plain rows. `ml-matrix` allocates each row outside the heap, which costs more than the arithmetic.

type Vector = readonly number[];
export type Matrix = readonly Vector[];

export const diagonal = (values: Vector): Matrix =>
  values.map((value, row) => values.map((_, column) => (row === column ? value : 0)));

export const transpose = (matrix: Matrix): Matrix =>
  (matrix[0] ?? []).map((_, column) => matrix.map((row) => row[column] as number));

/** A + scale B. */
export const plus = (a: Matrix, b: Matrix, scale = 1): Matrix =>
  a.map((values, row) => values.map((value, column) => value + scale * (b[row]?.[column] as number)));

/** A B'. */
export const timesTransposed = (a: Matrix, b: Matrix): Matrix => a.map((left) => b.map((right) => dot(left, right)));

export const times = (a: Matrix, b: Matrix): Matrix => timesTransposed(a, transpose(b));

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += (a[index] as number) * (b[index] as number);
  return sum;
}
