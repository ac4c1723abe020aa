import type { Point3 } from '../../algorithms/geometry/pose.ts';
import type { Frame } from '../../core/values/frame.ts';
import type { Figure } from '../shape.ts';
import type { Relief } from '../terrain/relief.ts';
import { nearnessAt, pack } from './coverage.ts';
import { addNoise, normalAt } from './noise.ts';
import { Projection, type Silhouette, type View } from './projection.ts';
import { Raster } from './raster.ts';
import { facesOf, type MarkerErrors, type Scene } from './scene.ts';
import { type Warp, warpOf } from './warp.ts';

/** Plain data from which, with the scene, every pixel of a frame follows. It holds the truth, so it is not for skills. */
export interface Recipe {
  readonly version: 1;
  /** As the camera stamps it. */
  readonly time: number;
  readonly view: View;
  readonly bodies: Readonly<Record<string, Figure>>;
  readonly askew?: MarkerErrors;
  readonly brightness: number;
  /** The standard deviation of each channel. */
  readonly noise: number;
  /** A depth camera's range, and the standard deviation of a depth as a share of it. */
  readonly depth?: { readonly range: number; readonly noise: number };
  /** A 32-bit integer that picks this frame's noise. */
  readonly key: number;
}

/**
 * The frame that a recipe describes. Nothing is drawn until a pixel is read.
 *
 * @example
 * const again = renderFrame(createScene(world, robots), JSON.parse(JSON.stringify(recipeOf(frame))));
 */
export const renderFrame = (scene: Scene, recipe: Recipe): Frame => new LazyFrame(scene, recipe);

/** Nothing, for a frame that was not rendered here. Skills hold frames, so no property of one leads to this. */
export let recipeOf: (frame: unknown) => Recipe | undefined;

class LazyFrame implements Frame {
  readonly width: number;
  readonly height: number;
  readonly time: number;
  declare readonly depth?: (u: number, v: number) => number;
  readonly #recipe: Recipe;
  readonly #scene: Scene;
  #raster: Raster | undefined;
  #sightlines: Sightlines | undefined;

  static {
    recipeOf = (frame) => (frame instanceof LazyFrame ? frame.#recipe : undefined);
  }

  constructor(scene: Scene, recipe: Recipe) {
    this.width = recipe.view.width;
    this.height = recipe.view.height;
    this.time = recipe.time;
    this.#recipe = recipe;
    this.#scene = scene;
    if (recipe.depth) Object.defineProperty(this, 'depth', { value: this.#depthAt.bind(this, recipe.depth) });
  }

  pixel(column: number, row: number): number {
    this.#checkInside(column, row);
    // V8 may hold a whole number as a float, and would then compile all that follows for floats.
    const u = column | 0;
    const v = row | 0;
    this.#raster ??= this.#project();
    const { ground, floor } = this.#scene;
    const { brightness, noise, key } = this.#recipe;
    const terrain = ground && this.#sighted().groundAt(u, v, floor, brightness);
    return addNoise(terrain ?? this.#raster.colourAt(u, v), noise, key, v * this.width + u);
  }

  #depthAt({ range, noise }: NonNullable<Recipe['depth']>, u: number, v: number): number {
    this.#checkInside(u, v);
    const depth = this.#sighted().depthAt(u, v);
    return depth > range ? Infinity : depth * (1 + noise * normalAt(this.#recipe.key, v * this.width + u));
  }

  #checkInside(u: number, v: number): void {
    if (!(u >>> 0 === u && v >>> 0 === v && u < this.width && v < this.height)) throw this.#outside(u, v);
  }

  #sighted(): Sightlines {
    if (this.#sightlines) return this.#sightlines;
    const { view, brightness } = this.#recipe;
    const [projection, ground] = [new Projection(view, brightness), this.#scene.ground ?? (() => 0)];
    this.#sightlines = new Sightlines(projection, warpOf(view), this.#silhouettes(projection), ground);
    return this.#sightlines;
  }

  #silhouettes(projection: Projection): Silhouette[] {
    return facesOf(this.#scene, this.#recipe.bodies, this.#recipe.askew)
      .map((face) => projection.silhouette(face))
      .filter((silhouette) => silhouette !== undefined);
  }

  #project(): Raster {
    const { view, brightness } = this.#recipe;
    const projection = new Projection(view, brightness);
    const backdrop = projection.backdrop(this.#scene.floor, this.#scene.sky);
    return new Raster([...backdrop, ...this.#silhouettes(projection)], view.width, view.height, warpOf(view));
  }

  #outside(u: number, v: number): RangeError {
    return new RangeError(`(${u}, ${v}) is not a pixel of a picture ${this.width} wide and ${this.height} high`);
  }
}

/** What the one ray through a pixel's middle meets. Terrain has no faces, so it is found this way, and so is depth. */
class Sightlines {
  readonly #projection: Projection;
  readonly #warp: Warp;
  readonly #faces: readonly Silhouette[];
  readonly #ground: Relief;

  constructor(projection: Projection, warp: Warp, faces: readonly Silhouette[], ground: Relief) {
    this.#projection = projection;
    this.#warp = warp;
    this.#faces = faces;
    this.#ground = ground;
  }

  /** Metres along the camera's axis. */
  depthAt(column: number, row: number): number {
    const { u, v } = this.#warp.at(column, row);
    const { lens } = this.#projection;
    return Math.min(rangeToGround(this.#ground, lens, this.#projection.ray(u, v)), 1 / nearnessAt(this.#faces, u, v));
  }

  /** The ground's colour there, unless the sky or a face shows instead. */
  groundAt(column: number, row: number, paint: number, brightness: number): number | undefined {
    const { u, v } = this.#warp.at(column, row);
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
