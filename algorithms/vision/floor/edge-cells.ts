import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { distanceBetween, type Point } from '../../geometry/pose.ts';
import { FloorImage } from './floor-colour.ts';
import { type FloorView, farthestRow } from './floor-view.ts';
import type { Mask } from './mask.ts';
import type { Foot } from './obstacle-feet.ts';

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

/** Pixels a side. */
const CELL = 20;
/** The source gives only the ratio of the thresholds. The low one is above most of a common camera's noise. */
const [LOW, HIGH] = [30, 90];
/** A cell with this many pixels of edge is rich in them. */
const RICH = 12;

/**
 * The published detector: Canny's edges, cells that are rich in them, and the nearest place in those cells, unless it is cut off.
 * The edges of the floor's own lines are left out, since a junction is richer in them than a plain robot is.
 */
export function findEdgeCells(frame: Frame, view: FloorView, range: number, locate: (pixel: Pixel) => Point): Foot[] {
  const { width } = frame;
  const image = new FloorImage(frame);
  const top = farthestRow(view, frame, range);
  const grey = new Uint8Array(width * (frame.height - top));
  for (let index = 0; index < grey.length; index++) {
    const colour = frame.pixel(index % width, top + Math.floor(index / width));
    grey[index] = (77 * (colour >> 16) + 150 * ((colour >> 8) & 255) + 29 * (colour & 255)) >> 8;
  }
  const { bits, height } = canny(grey, width, LOW, HIGH);

  const columns = Math.ceil(width / CELL);
  const cells = Array.from({ length: columns * Math.ceil(height / CELL) }, (): Pixel[] => []);
  for (let index = bits.indexOf(1); index >= 0; index = bits.indexOf(1, index + 1)) {
    const [u, row] = [index % width, Math.floor(index / width)];
    const v = top + row;
    const around = [image.classAt(u - 1, v), image.classAt(u + 1, v), image.classAt(u, v - 1), image.classAt(u, v + 1)];
    if (around.includes('other')) cells[Math.floor(row / CELL) * columns + Math.floor(u / CELL)]?.push({ u, v });
  }

  const lowest = cells
    .filter((edges) => edges.length >= RICH)
    .flat()
    .toSorted((a, b) => b.v - a.v)[0];
  if (!lowest || lowest.u <= 1 || lowest.u >= width - 2 || lowest.v >= frame.height - 2) return [];
  const at = locate(lowest);
  return distanceBetween(view.lens, at) > range ? [] : [{ ...at, ...lowest }];
}
