import type { Frame } from '../../core/device-kinds.ts';
import type { Stance } from '../shape.ts';
import { addNoise } from './noise.ts';
import { Projection, type View } from './projection.ts';
import { Raster } from './raster.ts';
import { facesOf, type Scene } from './scene.ts';

/** Plain data from which, with the scene, every pixel of a frame follows. It holds the truth, so it is not for skills. */
export interface Recipe {
  readonly version: 1;
  readonly time: number;
  readonly view: View;
  readonly bodies: Readonly<Record<string, Stance>>;
  readonly brightness: number;
  /** The standard deviation of each channel. */
  readonly noise: number;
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
export const renderFrame = (scene: Scene, recipe: Recipe): RenderedFrame => new LazyFrame(scene, recipe);

class LazyFrame implements RenderedFrame {
  readonly width: number;
  readonly height: number;
  readonly time: number;
  readonly recipe: Recipe;
  readonly #scene: Scene;
  #raster: Raster | undefined;

  constructor(scene: Scene, recipe: Recipe) {
    this.width = recipe.view.width;
    this.height = recipe.view.height;
    this.time = recipe.time;
    this.recipe = recipe;
    this.#scene = scene;
  }

  pixel(u: number, v: number): number {
    if (!(u >>> 0 === u && v >>> 0 === v && u < this.width && v < this.height)) throw this.#outside(u, v);
    this.#raster ??= this.#project();
    return addNoise(this.#raster.colourAt(u, v), this.recipe.noise, this.recipe.key, v * this.width + u);
  }

  #project(): Raster {
    const { view, bodies, brightness } = this.recipe;
    const projection = new Projection(view, brightness);
    const silhouettes = projection.backdrop(this.#scene.floor, this.#scene.sky);
    for (const face of facesOf(this.#scene, bodies)) {
      const silhouette = projection.silhouette(face);
      if (silhouette) silhouettes.push(silhouette);
    }
    return new Raster(silhouettes, view.width, view.height);
  }

  #outside(u: number, v: number): RangeError {
    return new RangeError(`(${u}, ${v}) is not a pixel of a picture ${this.width} wide and ${this.height} high`);
  }
}
