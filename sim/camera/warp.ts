import { DistortingLens } from '../../algorithms/vision/distortion.ts';
import { type Calibration, intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import type { Pixel } from '../../core/values/frame.ts';

/** Takes a picture's pixels to where a pinhole camera shows the same. Edges are straight there, so faces are drawn there. */
export interface Warp {
  /** No square of the picture grows by more than this. */
  readonly stretch: number;
  at(u: number, v: number): Pixel;
}

const STRAIGHT: Warp = { stretch: 1, at: (u, v) => ({ u, v }) };
/** The frames of one camera share its `distortion`. */
const warps = new WeakMap<object, Warp>();

export function warpOf(optics: Calibration): Warp {
  const { distortion } = optics;
  if (!distortion) return STRAIGHT;
  if (!warps.has(distortion))
    warps.set(distortion, new GridWarp(new DistortingLens(intrinsicsOf(optics), distortion), optics));
  return warps.get(distortion) as Warp;
}

/** Pixels between two nodes of the grid. Between them it is right to about a hundredth of a pixel. */
const SPACING = 8;

/** Interpolates between the nodes of a grid, since undistorting each pixel would take a twentieth of a run's time. */
class GridWarp implements Warp {
  readonly stretch: number = 0;
  readonly #lastColumn: number;
  readonly #lastRow: number;
  readonly #across: number;
  readonly #u: Float64Array;
  readonly #v: Float64Array;

  constructor(lens: DistortingLens, { width, height }: Calibration) {
    this.#lastColumn = width - 1;
    this.#lastRow = height - 1;
    const across = Math.floor(this.#lastColumn / SPACING) + 2;
    const nodes = across * (Math.floor(this.#lastRow / SPACING) + 2);
    this.#across = across;
    this.#u = new Float64Array(nodes);
    this.#v = new Float64Array(nodes);
    for (let node = 0; node < nodes; node++) {
      const { u, v } = lens.undistort((node % across) * SPACING, Math.floor(node / across) * SPACING);
      this.#u[node] = u;
      this.#v[node] = v;
      if (node < across || node % across === 0) continue;
      const growth = (values: Float64Array, own: number): number =>
        Math.abs(own - (values[node - 1] as number)) + Math.abs(own - (values[node - across] as number));
      this.stretch = Math.max(this.stretch, growth(this.#u, u) / SPACING, growth(this.#v, v) / SPACING);
    }
  }

  /** A place past the picture's end counts as the nearest one in it. */
  at(u: number, v: number): Pixel {
    const column = Math.min(u, this.#lastColumn) / SPACING;
    const row = Math.min(v, this.#lastRow) / SPACING;
    return { u: this.#between(this.#u, column, row), v: this.#between(this.#v, column, row) };
  }

  #between(values: Float64Array, column: number, row: number): number {
    const above = (row | 0) * this.#across + (column | 0);
    const below = above + this.#across;
    const right = column - (column | 0);
    const upper = (values[above] as number) * (1 - right) + (values[above + 1] as number) * right;
    const lower = (values[below] as number) * (1 - right) + (values[below + 1] as number) * right;
    return upper + (lower - upper) * (row - (row | 0));
  }
}
