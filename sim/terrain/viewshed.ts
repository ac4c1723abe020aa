import type { Point3 } from '../../algorithms/geometry/pose.ts';
import { clamp } from '../../algorithms/numbers.ts';
import type { Relief } from './relief.ts';
import { HORIZON, strideAt } from './sightline.ts';

/** The way to the sun for each metre of its height, and how much of the ground's brightness depends on facing it. */
const SUN = { x: 0.8, y: 0.6, contrast: 0.8 };

/** The ground that a ray meets. */
export interface Hit {
  /** One over the lengths of the ray that lie before it. It is zero for the sky. */
  readonly nearness: number;
  /** The share of its colour that the light brings out. Level ground has all of it. */
  readonly shade: number;
}

export const SKY: Hit = { nearness: 0, shade: 0 };

/** The ground along one bearing, at each of the ranges that have been needed so far. */
interface Profile {
  readonly cos: number;
  readonly sin: number;
  /** Above the eye. */
  readonly heights: number[];
  /** The gradient from the eye to the highest-seeming ground up to there. It never falls, so it can be bisected. */
  readonly skyline: number[];
}

/** Metres from the eye, at which each profile is sampled. */
const RANGES = [1e-3];
for (let range = 0; range < HORIZON; RANGES.push(range)) range += strideAt(range);

/**
 * The ground as it is seen from one point. All the rays of one bearing cross the same ground, so that is sampled once,
 * on bearings `step` radians apart, and a ray only searches between two of those.
 */
export class Viewshed {
  readonly #ground: Relief;
  readonly #eye: Point3;
  readonly #step: number;
  readonly #profiles: (Profile | undefined)[];

  constructor(ground: Relief, eye: Point3, step: number) {
    this.#ground = ground;
    this.#eye = eye;
    this.#step = step;
    this.#profiles = new Array(Math.ceil((2 * Math.PI) / step) + 2).fill(undefined);
  }

  hit({ x, y, z }: Point3): Hit {
    const level = Math.max(Math.sqrt(x * x + y * y), 1e-9);
    const gradient = z / level;
    const place = (Math.atan2(y, x) + Math.PI) / this.#step;
    const share = place - (place | 0);
    const right = this.#profile(place | 0);
    const left = this.#profile((place | 0) + 1);
    let known = Math.min(right.heights.length, left.heights.length);
    while (known < 2 || mix(right.skyline, left.skyline, known - 1, share) < gradient) {
      if (known === RANGES.length) return SKY;
      this.#sample(right, known);
      this.#sample(left, known);
      known += 1;
    }
    let near = 0;
    let far = known - 1;
    while (far - near > 1) {
      const middle = (near + far) >> 1;
      if (mix(right.skyline, left.skyline, middle, share) < gradient) near = middle;
      else far = middle;
    }
    const from = RANGES[near] as number;
    const stride = (RANGES[far] as number) - from;
    const height = mix(right.heights, left.heights, near, share);
    const outward = (mix(right.heights, left.heights, far, share) - height) / stride;
    const range = from + clamp((from * gradient - height) / (outward - gradient) || 0, 0, stride);
    const leftward = ((left.heights[far] as number) - (right.heights[far] as number)) / ((from + stride) * this.#step);
    const sunward = (outward * (x * SUN.x + y * SUN.y) + leftward * (x * SUN.y - y * SUN.x)) / level;
    return { nearness: level / range, shade: 1 - (SUN.contrast * sunward) / (1 + Math.abs(sunward)) };
  }

  #profile(index: number): Profile {
    const bearing = index * this.#step - Math.PI;
    this.#profiles[index] ??= { cos: Math.cos(bearing), sin: Math.sin(bearing), heights: [], skyline: [] };
    return this.#profiles[index];
  }

  #sample({ cos, sin, heights, skyline }: Profile, index: number): void {
    if (index < heights.length) return;
    const range = RANGES[index] as number;
    const height = this.#ground(this.#eye.x + range * cos, this.#eye.y + range * sin) - this.#eye.z;
    heights.push(height);
    skyline.push(index > 0 ? Math.max(height / range, skyline[index - 1] as number) : height / range);
  }
}

const mix = (from: readonly number[], to: readonly number[], index: number, share: number): number =>
  (from[index] as number) * (1 - share) + (to[index] as number) * share;
