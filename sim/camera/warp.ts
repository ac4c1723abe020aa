import { DistortingLens } from '../../algorithms/vision/distortion.ts';
import { type Calibration, intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import type { Pixel } from '../../core/values/frame.ts';

/** The stretch is sampled at so many places from the picture's middle to each corner, and then given a margin. */
const [SAMPLES, MARGIN] = [3, 1.02];

/** Takes a picture's pixels to where a pinhole camera shows the same. Edges are straight there, so faces are drawn there. */
export class Warp {
  /** No square of the picture grows by more than this. */
  readonly stretch: number = 1;
  readonly #lens: DistortingLens | undefined;
  readonly #lastColumn: number;
  readonly #lastRow: number;

  constructor(optics: Calibration) {
    this.#lastColumn = optics.width - 1;
    this.#lastRow = optics.height - 1;
    this.#lens = optics.distortion && new DistortingLens(intrinsicsOf(optics), optics.distortion);
    if (!this.#lens) return;
    for (let sample = -SAMPLES; sample <= SAMPLES; sample++) {
      const share = (1 + sample / SAMPLES) / 2;
      const [u, v] = [share * (this.#lastColumn - 1), share * (this.#lastRow - 1)];
      this.stretch = Math.max(this.stretch, this.#stretchAt(u, v), this.#stretchAt(u, this.#lastRow - 1 - v));
    }
  }

  /** A place past the picture's end counts as the nearest one in it, since a lens's model holds only there. */
  at(u: number, v: number): Pixel {
    return this.#lens ? this.#lens.undistort(Math.min(u, this.#lastColumn), Math.min(v, this.#lastRow)) : { u, v };
  }

  #stretchAt(u: number, v: number): number {
    const [here, right, below] = [this.at(u, v), this.at(u + 1, v), this.at(u, v + 1)];
    const along = (axis: keyof Pixel) => Math.abs(right[axis] - here[axis]) + Math.abs(below[axis] - here[axis]);
    return MARGIN * Math.max(along('u'), along('v'));
  }
}
