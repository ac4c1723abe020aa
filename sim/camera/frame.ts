import type { Frame } from '../../core/values/frame.ts';
import type { Stance } from '../shape.ts';
import { addNoise, normalAt } from './noise.ts';
import { Projection, type Silhouette, type View } from './projection.ts';
import { Raster } from './raster.ts';
import { facesOf, type Scene } from './scene.ts';
import { Sightlines } from './sightlines.ts';

/** Plain data from which, with the scene, every pixel of a frame follows. It holds the truth, so it is not for skills. */
export interface Recipe {
  readonly version: 1;
  readonly time: number;
  readonly view: View;
  readonly bodies: Readonly<Record<string, Stance>>;
  readonly brightness: number;
  /** The standard deviation of each channel. */
  readonly noise: number;
  /** A depth camera's range, and the standard deviation of a depth as a share of it. */
  readonly depth?: { readonly range: number; readonly noise: number };
  /** A 32-bit integer that picks this frame's noise. */
  readonly key: number;
}

export interface RenderedFrame extends Frame {
  readonly recipe: Recipe;
}

/**
 * The frame that a recipe describes. Nothing is drawn until a pixel is read.
 *
 * @example
 * const again = renderFrame(createScene(world, robots), JSON.parse(JSON.stringify(frame.recipe)));
 */
export const renderFrame = (scene: Scene, recipe: Recipe): RenderedFrame =>
  recipe.depth ? new DepthFrame(scene, recipe) : new LazyFrame(scene, recipe);

class LazyFrame implements RenderedFrame {
  readonly width: number;
  readonly height: number;
  readonly time: number;
  readonly recipe: Recipe;
  readonly #scene: Scene;
  #raster: Raster | undefined;
  #sightlines: Sightlines | undefined;

  constructor(scene: Scene, recipe: Recipe) {
    this.width = recipe.view.width;
    this.height = recipe.view.height;
    this.time = recipe.time;
    this.recipe = recipe;
    this.#scene = scene;
  }

  pixel(column: number, row: number): number {
    this.checkInside(column, row);
    // V8 may hold a whole number as a float, and would then compile all that follows for floats.
    const u = column | 0;
    const v = row | 0;
    this.#raster ??= this.#project();
    const { ground, floor } = this.#scene;
    const terrain = ground && this.sightlines().groundAt(u, v, floor, this.recipe.brightness);
    return addNoise(terrain ?? this.#raster.colourAt(u, v), this.recipe.noise, this.recipe.key, v * this.width + u);
  }

  protected checkInside(u: number, v: number): void {
    if (!(u >>> 0 === u && v >>> 0 === v && u < this.width && v < this.height)) throw this.#outside(u, v);
  }

  protected sightlines(): Sightlines {
    if (this.#sightlines) return this.#sightlines;
    const projection = new Projection(this.recipe.view, this.recipe.brightness);
    this.#sightlines = new Sightlines(projection, this.#silhouettes(projection), this.#scene.ground ?? (() => 0));
    return this.#sightlines;
  }

  #silhouettes(projection: Projection): Silhouette[] {
    return facesOf(this.#scene, this.recipe.bodies)
      .map((face) => projection.silhouette(face))
      .filter((silhouette) => silhouette !== undefined);
  }

  #project(): Raster {
    const { view, brightness } = this.recipe;
    const projection = new Projection(view, brightness);
    const backdrop = projection.backdrop(this.#scene.floor, this.#scene.sky);
    return new Raster([...backdrop, ...this.#silhouettes(projection)], view.width, view.height);
  }

  #outside(u: number, v: number): RangeError {
    return new RangeError(`(${u}, ${v}) is not a pixel of a picture ${this.width} wide and ${this.height} high`);
  }
}

class DepthFrame extends LazyFrame {
  depth(u: number, v: number): number {
    this.checkInside(u, v);
    const { range = 0, noise = 0 } = this.recipe.depth ?? {};
    const depth = this.sightlines().depthAt(u, v);
    return depth > range ? Infinity : depth * (1 + noise * normalAt(this.recipe.key, v * this.width + u));
  }
}
