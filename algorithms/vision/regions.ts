import type { Frame, Pixel } from '../../core/values/frame.ts';
import { meanOf } from '../numbers.ts';

export type Primary = 'red' | 'green' | 'blue';

/** The channel of 0xRRGGBB that is over one and a half times both others, if there is one. */
export function primaryOf(colour: number): Primary | undefined {
  const red = colour >> 16;
  const green = (colour >> 8) & 0xff;
  const blue = colour & 0xff;
  if (2 * red > 3 * Math.max(green, blue)) return 'red';
  if (2 * green > 3 * Math.max(red, blue)) return 'green';
  return 2 * blue > 3 * Math.max(red, green) ? 'blue' : undefined;
}

/** Whether the pixels within `margin` of a place are all in the image. */
export const isInside = ({ width, height }: Frame, u: number, v: number, margin = 0): boolean =>
  u >= margin && v >= margin && u < width - margin && v < height - margin;

/** Whether a pixel is in the image, and of this colour. */
export const shows = (frame: Frame, u: number, v: number, colour: Primary): boolean =>
  isInside(frame, u, v) && primaryOf(frame.pixel(u, v)) === colour;

export const centroidOf = (pixels: readonly Pixel[]): Pixel => ({
  u: meanOf(pixels, ({ u }) => u),
  v: meanOf(pixels, ({ v }) => v),
});

/** The connected areas of a colour, largest first, from one pass over every `step`th column and row. */
export function regionsOf(frame: Frame, colour: Primary, step: number): Pixel[][] {
  // One spare column keeps the end of a row from touching the start of the next.
  const across = Math.ceil(frame.width / step) + 1;
  const unclaimed = new Uint8Array(across * Math.ceil(frame.height / step));
  for (let v = 0; v < frame.height; v += step) {
    for (let u = 0, cell = (v / step) * across; u < frame.width; u += step, cell++) {
      if (primaryOf(frame.pixel(u, v)) === colour) unclaimed[cell] = 1;
    }
  }
  const neighbours = [-1, 1, -across, across];
  const regions: Pixel[][] = [];
  for (let seed = unclaimed.indexOf(1); seed >= 0; seed = unclaimed.indexOf(1, seed)) {
    const cells = [seed];
    unclaimed[seed] = 0;
    for (const cell of cells) {
      for (const offset of neighbours) {
        if (unclaimed[cell + offset] !== 1) continue;
        unclaimed[cell + offset] = 0;
        cells.push(cell + offset);
      }
    }
    regions.push(cells.map((cell) => ({ u: (cell % across) * step, v: Math.floor(cell / across) * step })));
  }
  return regions.sort((a, b) => b.length - a.length);
}
