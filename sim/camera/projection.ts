import type { Point3 } from '../../algorithms/geometry/pose.ts';
import { quaternionOf, rotate } from '../../algorithms/geometry/rotation.ts';
import { type Calibration, type Intrinsics, intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import type { Face } from './scene.ts';

/** A camera's true pose and its optics. `tilt` is upward. */
export interface View extends Point3, Calibration {
  readonly heading: number;
  readonly tilt: number;
  /** With its left side up. */
  readonly roll?: number;
}

/** The function `perU * u + perV * v + constant` of a place in the picture. A pixel's middle has whole u and v. */
export interface Gradient {
  readonly perU: number;
  readonly perV: number;
  readonly constant: number;
}

/** A face as one camera sees it. */
export interface Silhouette {
  /** The face is where none of these is negative. */
  readonly edges: readonly Gradient[];
  /** One over its depth, so the greater is the nearer. */
  readonly nearness: Gradient;
  readonly red: number;
  readonly green: number;
  readonly blue: number;
}

/** The nearness of the floor and the sky. */
export const FARTHEST: Gradient = { perU: 0, perV: 0, constant: 0 };

/**
 * Turns faces into silhouettes. Along the ray through (u, v), "on the inner side of the plane through the lens and
 * this edge" is linear in u and v, and so is one over the depth. So no face needs clipping, even behind the lens.
 */
export class Projection {
  readonly lens: Point3;
  readonly #intrinsics: Intrinsics;
  readonly #brightness: number;
  readonly #ahead: Point3;
  readonly #right: Point3;
  readonly #down: Point3;

  constructor(view: View, brightness: number) {
    const [cos, sin] = [Math.cos(view.heading), Math.sin(view.heading)];
    this.#intrinsics = intrinsicsOf(view);
    this.#brightness = brightness;
    this.lens = { x: view.x, y: view.y, z: view.z };
    this.#ahead = { x: cos * Math.cos(view.tilt), y: sin * Math.cos(view.tilt), z: Math.sin(view.tilt) };
    const level = { x: sin, y: -cos, z: 0 };
    const { heading, tilt, roll } = view;
    this.#right = roll ? rotate(quaternionOf({ heading, pitch: -tilt, roll }), { x: 0, y: -1, z: 0 }) : level;
    this.#down = cross(this.#ahead, this.#right);
  }

  /** From the lens to what shows at a pixel at a depth of one. */
  ray(u: number, v: number): Point3 {
    const { fx, fy, u0, v0 } = this.#intrinsics;
    const across = (u - u0) / fx;
    const below = (v - v0) / fy;
    return {
      x: this.#ahead.x + this.#right.x * across + this.#down.x * below,
      y: this.#ahead.y + this.#right.y * across + this.#down.y * below,
      z: this.#ahead.z + this.#right.z * across + this.#down.z * below,
    };
  }

  /** The floor and the sky, which share the picture between them and lie behind all else. */
  backdrop(floor: number, sky: number): Silhouette[] {
    const half = (z: number, colour: number) => this.#lit([this.#alongRays({ x: 0, y: 0, z })], FARTHEST, colour, 1);
    return [half(-1, floor), half(1, sky)];
  }

  /** Nothing, for a face that is turned away or wholly behind the lens. */
  silhouette({ corners, colour, shade }: Face): Silhouette | undefined {
    const rays: Point3[] = [];
    let isAhead = false;
    for (const corner of corners) {
      const ray = minus(corner, this.lens);
      isAhead ||= dot(ray, this.#ahead) > 0;
      rays.push(ray);
    }
    if (!isAhead) return undefined;
    const [first, second, third] = rays as [Point3, Point3, Point3];
    const normal = cross(minus(second, first), minus(third, second));
    const offset = dot(normal, first);
    if (offset >= 0) return undefined;
    const edges: Gradient[] = [];
    for (const ray of rays) edges.push(this.#alongRays(cross(rays[edges.length + 1] ?? first, ray)));
    const nearness = this.#alongRays({ x: normal.x / offset, y: normal.y / offset, z: normal.z / offset });
    return this.#lit(edges, nearness, colour, shade);
  }

  /** The dot product of `vector` with the ray through each pixel, taken at a depth of one. */
  #alongRays(vector: Point3): Gradient {
    const { fx, fy, u0, v0 } = this.#intrinsics;
    const perU = dot(vector, this.#right) / fx;
    const perV = dot(vector, this.#down) / fy;
    return { perU, perV, constant: dot(vector, this.#ahead) - (perU * u0 + perV * v0) };
  }

  #lit(edges: Gradient[], nearness: Gradient, colour: number, shade: number): Silhouette {
    const channel = (shift: number): number =>
      Math.min(255, Math.round(((colour >> shift) & 255) * shade * this.#brightness));
    return { edges, nearness, red: channel(16), green: channel(8), blue: channel(0) };
  }
}

const dot = (a: Point3, b: Point3): number => a.x * b.x + a.y * b.y + a.z * b.z;
const minus = (a: Point3, b: Point3): Point3 => ({ x: a.x - b.x, y: a.y - b.y, z: a.z - b.z });
const cross = (a: Point3, b: Point3): Point3 => ({
  x: a.y * b.z - a.z * b.y,
  y: a.z * b.x - a.x * b.z,
  z: a.x * b.y - a.y * b.x,
});
