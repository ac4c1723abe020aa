import { encode } from 'fast-png';
import type { Point } from '../geometry/pose.ts';

/**
 * A raster to draw on and save as a PNG. Colours are 0xRRGGBB. `x` counts columns from the left and `y` rows from the
 * top, and a pixel's middle has whole coordinates. What falls outside is left out.
 */
export class Picture {
  readonly width: number;
  readonly height: number;
  readonly #rgb: Uint8Array;

  constructor(width: number, height: number, background = 0xffffff) {
    this.width = width;
    this.height = height;
    this.#rgb = new Uint8Array(width * height * 3);
    this.box({ x: 0, y: 0 }, width, height, background);
  }

  /** Colours the pixel that holds a point. */
  dot(x: number, y: number, colour: number): void {
    const column = Math.round(x);
    const row = Math.round(y);
    if (!(column >= 0 && column < this.width && row >= 0 && row < this.height)) return;
    const at = (row * this.width + column) * 3;
    this.#rgb[at] = colour >> 16;
    this.#rgb[at + 1] = colour >> 8;
    this.#rgb[at + 2] = colour;
  }

  /** Fills a rectangle, given its top left pixel. */
  box(corner: Point, width: number, height: number, colour: number): void {
    for (let row = 0; row < height; row++)
      for (let column = 0; column < width; column++) this.dot(corner.x + column, corner.y + row, colour);
  }

  disc(centre: Point, radius: number, colour: number): void {
    const reach = Math.floor(radius);
    for (let down = -reach; down <= reach; down++)
      for (let right = -reach; right <= reach; right++)
        if (right * right + down * down <= radius * radius) this.dot(centre.x + right, centre.y + down, colour);
  }

  /** Joins points in order, by straight lines about `thickness` pixels wide. */
  line(through: readonly Point[], colour: number, thickness = 1): void {
    through.forEach((to, index) => {
      const from = through[index - 1] ?? to;
      const steps = Math.max(1, Math.ceil(Math.max(Math.abs(to.x - from.x), Math.abs(to.y - from.y))));
      for (let step = 0; step <= steps; step++) {
        const along = step / steps;
        this.disc({ x: from.x + (to.x - from.x) * along, y: from.y + (to.y - from.y) * along }, thickness / 2, colour);
      }
    });
  }

  /** `software` names what drew it, in the PNG's text of that name. */
  toPng(software?: string): Uint8Array {
    const about = software === undefined ? {} : { text: { Software: software } };
    return encode({ width: this.width, height: this.height, data: this.#rgb, channels: 3, depth: 8, ...about });
  }
}
