import type { Frame } from './frame.ts';

/** A frame's pixels, row by row from the top, as red, green and blue. */
export function rgbOf(frame: Frame): Buffer {
  const { width, height } = frame;
  const rgb = Buffer.alloc(width * height * 3);
  for (let v = 0, at = 0; v < height; v++) {
    for (let u = 0; u < width; u++) {
      const colour = frame.pixel(u, v);
      rgb[at++] = colour >> 16;
      rgb[at++] = colour >> 8;
      rgb[at++] = colour;
    }
  }
  return rgb;
}
