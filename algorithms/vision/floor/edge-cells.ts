import type { Frame } from '../../../core/device-kinds.ts';
import { distanceBetween, type Point } from '../../geometry/pose.ts';
import { canny } from './canny.ts';
import { FloorPicture } from './floor-colour.ts';
import { type FloorView, farthestRow, type Pixel } from './floor-view.ts';
import { takeBlobs } from './mask.ts';
import type { Foot } from './obstacle-feet.ts';

/** Pixels a side. */
const CELL = 20;
/** The source gives only the ratio of the thresholds. The low one is above most of a common camera's noise. */
const [LOW, HIGH] = [30, 90];
/** A cell with this many pixels of edge is rich in them. */
const RICH = 12;

/**
 * The published detector: Canny's edges, cells that are rich in them, and one place for each group of such cells.
 * The edges of the floor's own lines are left out, since a junction is richer in them than a plain robot is.
 */
export function findEdgeCells(frame: Frame, view: FloorView, range: number, locate: (pixel: Pixel) => Point): Foot[] {
  const { width } = frame;
  const picture = new FloorPicture(frame);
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
    const around = [
      picture.lookAt(u - 1, v),
      picture.lookAt(u + 1, v),
      picture.lookAt(u, v - 1),
      picture.lookAt(u, v + 1),
    ];
    if (around.includes('other')) cells[Math.floor(row / CELL) * columns + Math.floor(u / CELL)]?.push({ u, v });
  }

  const rich = Uint8Array.from(cells, (edges) => Number(edges.length >= RICH));
  return takeBlobs({ width: columns, height: cells.length / columns, bits: rich }).flatMap(({ indices }) => {
    const lowest = indices.flatMap((cell) => cells[cell] ?? []).reduce((a, b) => (b.v > a.v ? b : a));
    const at = locate(lowest);
    const isCutOff = lowest.u <= 1 || lowest.u >= width - 2 || lowest.v >= frame.height - 2;
    return isCutOff || distanceBetween(view.lens, at) > range ? [] : [{ ...at, ...lowest }];
  });
}
