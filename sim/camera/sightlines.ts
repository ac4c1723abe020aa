import type { Relief } from '../terrain/relief.ts';
import { nearnessAt, pack } from './coverage.ts';
import { rangeToGround, shadeOfGround } from './landscape.ts';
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
