import type { Mask } from './mask.ts';

const TAN_22_5 = Math.SQRT2 - 1;
const [WEAK, EDGE] = [2, 1];

/**
 * Canny's edges of a grey image: Sobel's 3 x 3 gradient, thinned to its ridges, of which those above `low` stay if
 * they are joined to one above `high`. The gradient's size is |dx| + |dy|, and the outermost pixels are never edges.
 */
export function canny(grey: Uint8Array, width: number, low: number, high: number): Mask {
  const height = grey.length / width;
  const sizes = new Int16Array(grey.length);
  /** How far off in memory the next pixel across the edge is. */
  const across = new Int16Array(grey.length);
  const at = (index: number): number => grey[index] as number;
  for (let v = 1; v < height - 1; v++) {
    for (let index = v * width + 1; index < (v + 1) * width - 1; index++) {
      const [above, below] = [index - width, index + width];
      const [falling, rising] = [at(below + 1) - at(above - 1), at(above + 1) - at(below - 1)];
      const dx = falling + rising + 2 * (at(index + 1) - at(index - 1));
      const dy = falling - rising + 2 * (at(below) - at(above));
      const size = Math.abs(dx) + Math.abs(dy);
      if (size <= low) continue;
      sizes[index] = size;
      if (Math.abs(dy) < TAN_22_5 * Math.abs(dx)) across[index] = 1;
      else across[index] = Math.abs(dx) < TAN_22_5 * Math.abs(dy) ? width : width + Math.sign(dx * dy);
    }
  }

  const bits = new Uint8Array(grey.length);
  const edges: number[] = [];
  for (let index = 0; index < sizes.length; index++) {
    const [size, step] = [sizes[index] as number, across[index] as number];
    if (size === 0 || size <= (sizes[index - step] as number) || size < (sizes[index + step] as number)) continue;
    bits[index] = size > high ? EDGE : WEAK;
    if (size > high) edges.push(index);
  }
  const neighbours = [-width - 1, -width, -width + 1, -1, 1, width - 1, width, width + 1];
  for (const index of edges) {
    for (const step of neighbours) {
      if (bits[index + step] !== WEAK) continue;
      bits[index + step] = EDGE;
      edges.push(index + step);
    }
  }
  bits.fill(0);
  for (const index of edges) bits[index] = EDGE;
  return { width, height, bits };
}
