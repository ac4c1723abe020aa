import type { Frame, Pixel } from '../../../core/values/frame.ts';
import { distanceBetween, type Point } from '../../geometry/pose.ts';
import { canny } from './canny.ts';
import { FloorImage } from './floor-colour.ts';
import { type FloorView, farthestRow } from './floor-view.ts';
import type { Foot } from './obstacle-feet.ts';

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
