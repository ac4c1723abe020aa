import type { Frame } from '../../core/values/frame.ts';
import type { Figure } from '../shape.ts';
import type { Relief } from '../terrain/relief.ts';
import { rangeToGround } from '../terrain/sightline.ts';
import { nearnessAt } from './coverage.ts';
import { addNoise, normalAt } from './noise.ts';
import { Projection, type Silhouette, type View } from './projection.ts';
import { Raster } from './raster.ts';
import { facesOf, type MarkerErrors, type Scene } from './scene.ts';
import { TerrainLayer } from './terrain-layer.ts';
import { warpOf } from './warp.ts';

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

interface Sight {
  readonly projection: Projection;
  readonly faces: readonly Silhouette[];
}

const LEVEL: Relief = () => 0;

class LazyFrame implements Frame {
  readonly width: number;
  readonly height: number;
  readonly time: number;
  declare readonly depth?: (u: number, v: number) => number;
  readonly #recipe: Recipe;
  readonly #scene: Scene;
  #raster: Raster | undefined;
  #terrain: TerrainLayer | undefined;
  #sight: Sight | undefined;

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
    const { noise, key } = this.#recipe;
    const colour = this.#terrain?.colourAt(u, v) ?? this.#raster.colourAt(u, v);
    return addNoise(colour, noise, key, v * this.width + u);
  }

  /** Metres along the camera's axis, by one ray through the pixel's middle. */
  #depthAt({ range, noise }: NonNullable<Recipe['depth']>, column: number, row: number): number {
    this.#checkInside(column, row);
    const { projection, faces } = this.#seen();
    const { u, v } = warpOf(this.#recipe.view).at(column, row);
    const toGround = rangeToGround(this.#scene.ground ?? LEVEL, projection.lens, projection.ray(u, v));
    const depth = Math.min(toGround, 1 / nearnessAt(faces, u, v));
    return depth > range ? Infinity : depth * (1 + noise * normalAt(this.#recipe.key, row * this.width + column));
  }

  #checkInside(u: number, v: number): void {
    if (!(u >>> 0 === u && v >>> 0 === v && u < this.width && v < this.height)) throw this.#outside(u, v);
  }

  #seen(): Sight {
    if (this.#sight) return this.#sight;
    const { view, brightness, bodies, askew } = this.#recipe;
    const projection = new Projection(view, brightness);
    const faces = facesOf(this.#scene, bodies, askew)
      .map((face) => projection.silhouette(face))
      .filter((silhouette) => silhouette !== undefined);
    this.#sight = { projection, faces };
    return this.#sight;
  }

  #project(): Raster {
    const { view, brightness } = this.#recipe;
    const { ground, floor, sky } = this.#scene;
    const { projection, faces } = this.#seen();
    const raster = new Raster([...projection.backdrop(floor, sky), ...faces], view.width, view.height, warpOf(view));
    this.#terrain = ground && new TerrainLayer(view, projection, raster, { ground, floor, brightness });
    return raster;
  }

  #outside(u: number, v: number): RangeError {
    return new RangeError(`(${u}, ${v}) is not a pixel of a picture ${this.width} wide and ${this.height} high`);
  }
}
