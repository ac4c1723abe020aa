/** A part of a grid: `x` counts columns and `y` rows, from its first cell. In a drawing that is the top left one. */
export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/**
 * Covers the cells that have `value` with few rectangles: each takes a run of its first row, and as many rows as have
 * all of that run. `cells` runs row by row, `across` to a row.
 */
export function rectanglesOf(cells: Uint8Array, across: number, value: number): Rectangle[] {
  const left = Uint8Array.from(cells);
  const rectangles: Rectangle[] = [];
  for (let first = left.indexOf(value); first >= 0; first = left.indexOf(value, first)) {
    const [x, y] = [first % across, Math.floor(first / across)];
    let [width, height] = [1, 0];
    while (x + width < across && left[first + width] === value) width++;
    for (let start = first; start < left.length; start += across, height++) {
      const run = left.subarray(start, start + width);
      if (run.some((cell) => cell !== value)) break;
      run.fill(value + 1);
    }
    rectangles.push({ x, y, width, height });
  }
  return rectangles;
}
