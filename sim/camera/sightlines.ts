import type { Point3 } from '../../algorithms/geometry/pose.ts';
import type { Relief } from '../terrain/relief.ts';
import { nearnessAt, pack } from './coverage.ts';
import type { Projection, Silhouette } from './projection.ts';

/** What the one ray through a pixel's middle meets. Terrain has no faces, so it is found this way, and so is depth. */
export class Sightlines {
  readonly #projection: Projection;
  readonly #faces: readonly Silhouette[];
  readonly #ground: Relief;

  constructor(projection: Projection, faces: readonly Silhouette[], ground: Relief) {
    this.#projection = projection;
    this.#faces = faces;
    this.#ground = ground;
  }

  /** Metres along the camera's axis. */
  depthAt(u: number, v: number): number {
    const { lens } = this.#projection;
    return Math.min(rangeToGround(this.#ground, lens, this.#projection.ray(u, v)), 1 / nearnessAt(this.#faces, u, v));
  }

  /** The ground's colour there, unless the sky or a face shows instead. */
  groundAt(u: number, v: number, paint: number, brightness: number): number | undefined {
    const [{ lens }, ray] = [this.#projection, this.#projection.ray(u, v)];
    const depth = rangeToGround(this.#ground, lens, ray);
    if (depth >= 1 / nearnessAt(this.#faces, u, v)) return undefined;
    const light = brightness * shadeOfGround(this.#ground, lens.x + depth * ray.x, lens.y + depth * ray.y);
    const channel = (shift: number): number => Math.min(255, Math.round(((paint >> shift) & 255) * light));
    return pack(channel(16), channel(8), channel(0));
  }
}

/** Metres. Farther ground is taken to be a level plain. */
const HORIZON = 100;
/** A ray strides as far as it can without meeting ground of this slope. */
const STEEPEST = 1;
/** Its least stride: metres, and a share of the way so far. A thinner crest may be missed. */
const [LEAST_STRIDE, STRIDE_SHARE] = [0.03, 0.02];
const REFINEMENTS = 6;
/** Metres over which a slope is measured. */
const SLOPE_STEP = 0.05;
/** The way to the sun for each metre of its height, and how much of the ground's brightness depends on facing it. */
const SUN = { x: 0.8, y: 0.6, contrast: 0.8 };

/** How many lengths of `ray` lie between `from` and the ground: `Infinity` if it is not met before the horizon. */
function rangeToGround(ground: Relief, from: Point3, ray: Point3): number {
  const clearance = (at: number): number => from.z + at * ray.z - ground(from.x + at * ray.x, from.y + at * ray.y);
  const closing = STEEPEST * Math.hypot(ray.x, ray.y) - ray.z;
  if (closing <= 0) return Infinity;
  let [near, far] = [0, 0];
  for (let gap = clearance(0); gap > 0; gap = clearance(far)) {
    if (far > HORIZON) return Infinity;
    near = far;
    far += Math.max(gap / closing, LEAST_STRIDE + STRIDE_SHARE * far);
  }
  for (let halving = 0; halving < REFINEMENTS; halving++) {
    const middle = (near + far) / 2;
    if (clearance(middle) > 0) near = middle;
    else far = middle;
  }
  return (near + far) / 2;
}

/** The share of its colour that the light brings out of the ground there. Level ground has all of it. */
function shadeOfGround(ground: Relief, x: number, y: number): number {
  const rise = (ground(x + SLOPE_STEP * SUN.x, y + SLOPE_STEP * SUN.y) - ground(x, y)) / SLOPE_STEP;
  return 1 - (SUN.contrast * rise) / (1 + Math.abs(rise));
}
