import type { Frame } from '../../core/values/frame.ts';
import { compose, distanceBetween, type Point } from '../geometry/pose.ts';
import { type Calibration, intrinsicsOf } from './intrinsics.ts';
import { type Primary, primaryOf } from './regions.ts';
import type { Lens } from './ring-marker.ts';

/** Metres, and pixels between two that are read. */
const [CELL, STRIDE] = [0.004, 6];

/** Which parts of a level surface have a colour, gathered from any number of pictures. */
export class AreaMap {
  readonly #level: number;
  readonly #colour: Primary;
  /** For each cell that has been seen, how many more of its pixels have had the colour than not. */
  readonly #votes = new Map<string, Point & { count: number }>();

  constructor(level: number, colour: Primary) {
    this.#level = level;
    this.#colour = colour;
  }

  /** `isClear` tells whether a ray gets past whatever the robot holds, by how far left and up it goes at a depth of one. */
  add(frame: Frame, camera: Calibration, lens: Lens, isClear: (left: number, up: number) => boolean): void {
    const { fx, fy, u0, v0 } = intrinsicsOf(camera);
    const [cos, sin] = [Math.cos(lens.tilt), Math.sin(lens.tilt)];
    for (let v = 0; v < frame.height; v += STRIDE) {
      for (let u = 0; u < frame.width; u += STRIDE) {
        const [left, up] = [(u0 - u) / fx, (v0 - v) / fy];
        const depth = (this.#level - lens.z) / (sin + up * cos);
        if (!(depth > 0) || !isClear(left, up)) continue;
        const point = compose(lens, { x: (cos - up * sin) * depth, y: left * depth });
        const [x, y] = [Math.round(point.x / CELL), Math.round(point.y / CELL)];
        const cell = this.#votes.get(`${x} ${y}`) ?? { x, y, count: 0 };
        cell.count += primaryOf(frame.pixel(u, v)) === this.#colour ? 1 : -1;
        this.#votes.set(`${x} ${y}`, cell);
      }
    }
  }

  /**
   * The allowed point that is deepest within the colour, and its distance from anything else. What has not been seen
   * counts as something else, so the point is inside even if only a part has been seen.
   */
  deepest(isAllowed: (point: Point) => boolean): (Point & { readonly room: number }) | undefined {
    const isColoured = ({ x, y }: Point): boolean => (this.#votes.get(`${x} ${y}`)?.count ?? 0) > 0;
    const coloured = [...this.#votes.values()].filter(isColoured);
    const edge = coloured.filter(({ x, y }) =>
      [-1, 1].some((by) => !isColoured({ x: x + by, y }) || !isColoured({ x, y: y + by })),
    );
    const points = coloured.map((cell) => ({
      x: cell.x * CELL,
      y: cell.y * CELL,
      room: (edge.reduce((least, other) => Math.min(least, distanceBetween(cell, other)), Infinity) + 0.5) * CELL,
    }));
    return points.sort((a, b) => b.room - a.room).find(isAllowed);
  }
}
