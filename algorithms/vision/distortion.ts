import type { Pixel } from '../../core/values/frame.ts';
import type { Calibration, Intrinsics } from './intrinsics.ts';

/** The Brown-Conrady model with OpenCV's coefficients: radial `k1` to `k3` over `k4` to `k6`, and tangential `p1` and `p2`. */
type Distortion = NonNullable<Calibration['distortion']>;

const MOST_ITERATIONS = 20;
/** At a depth of one. Newton's method doubles the digits, so after a step this small the error is about its square. */
const LAST_STEP = 1e-3;

/** Maps between a lens's picture and that of a pinhole camera with the same intrinsics. */
export class DistortingLens {
  readonly #intrinsics: Intrinsics;
  readonly #coefficients: Record<keyof Distortion, number>;

  constructor(intrinsics: Intrinsics, { k1 = 0, k2 = 0, k3 = 0, k4 = 0, k5 = 0, k6 = 0, p1 = 0, p2 = 0 }: Distortion) {
    this.#intrinsics = intrinsics;
    this.#coefficients = { k1, k2, k3, k4, k5, k6, p1, p2 };
  }

  /** Where the lens shows what a pinhole shows at (u, v). */
  distort(u: number, v: number): Pixel {
    const { fx, fy, u0, v0 } = this.#intrinsics;
    const { k1, k2, k3, k4, k5, k6, p1, p2 } = this.#coefficients;
    const x = (u - u0) / fx;
    const y = (v - v0) / fy;
    const r2 = x * x + y * y;
    const radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
    return {
      u: u0 + fx * (x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x)),
      v: v0 + fy * (y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y)),
    };
  }

  /** Undoes `distort`, by Newton's method. Where the model folds back on itself, it stops at the fold. */
  undistort(u: number, v: number): Pixel {
    const { fx, fy, u0, v0 } = this.#intrinsics;
    const { k1, k2, k3, k4, k5, k6, p1, p2 } = this.#coefficients;
    const seenX = (u - u0) / fx;
    const seenY = (v - v0) / fy;
    let x = seenX;
    let y = seenY;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      const r2 = x * x + y * y;
      const below = 1 / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)));
      const radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) * below;
      const slope = 2 * below * (k1 + r2 * (2 * k2 + 3 * r2 * k3) - radial * (k4 + r2 * (2 * k5 + 3 * r2 * k6)));
      // The Jacobian, which is symmetric.
      const xx = radial + slope * x * x + 2 * p1 * y + 6 * p2 * x;
      const yy = radial + slope * y * y + 2 * p2 * x + 6 * p1 * y;
      const xy = slope * x * y + 2 * p1 * x + 2 * p2 * y;
      const determinant = xx * yy - xy * xy;
      if (!(determinant > 0.01)) break;
      const offX = seenX - (x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x));
      const offY = seenY - (y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y));
      const stepX = (yy * offX - xy * offY) / determinant;
      const stepY = (xx * offY - xy * offX) / determinant;
      x += stepX;
      y += stepY;
      if (Math.abs(stepX) + Math.abs(stepY) < LAST_STEP) break;
    }
    return { u: u0 + fx * x, v: v0 + fy * y };
  }
}
