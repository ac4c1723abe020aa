/** From a drawing's top left, with y downward. */
export interface Rectangle {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Covers the black cells of a grid with few rectangles. `shades` runs row by row, and black is zero. */
export function inkRectangles(shades: ArrayLike<number>, width: number): Rectangle[] {
  const cells = Uint8Array.from(shades);
  const height = cells.length / width;
  const isInk = (x: number, y: number): boolean => x < width && cells[y * width + x] === 0;
  const rectangles: Rectangle[] = [];
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!isInk(x, y)) continue;
      let [right, bottom] = [x, y];
      while (isInk(right, y)) right++;
      const rowOf = (row: number): Uint8Array => cells.subarray(row * width + x, row * width + right);
      while (bottom < height && rowOf(bottom).every((cell) => cell === 0)) rowOf(bottom++).fill(255);
      rectangles.push({ x, y, width: right - x, height: bottom - y });
    }
  }
  return rectangles;
}
