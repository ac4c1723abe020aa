import type { Relief } from '../terrain/relief.ts';
import { type Hit, SKY, Viewshed } from '../terrain/viewshed.ts';
import { isCovered, pack, visibleIn } from './coverage.ts';
import { FARTHEST, type Projection, type Silhouette, type View } from './projection.ts';
import type { Raster } from './raster.ts';
import { type Warp, warpOf } from './warp.ts';

/** A cell is 2^3 pixels a side. */
const CELL_BITS = 3;
const SIDE = 1 << CELL_BITS;
/** Pixels between two bearings on which the ground is sampled. */
const BEARING_STEP = 5;
/** How far the interpolated shade may be off in a cell's middle. */
const SHADE_TOLERANCE = 0.02;
/** A face that fills a cell hides its ground if that is so many times as far. */
const WELL_BEHIND = 1.2;

type Corners = readonly [topLeft: Hit, topRight: Hit, bottomLeft: Hit, bottomRight: Hit];

interface Cell {
  /** The ground at its corner pixels, if it shows nothing but evenly shaded ground, or no ground at all. */
  readonly corners: Corners | undefined;
  /** Those that may stand before the ground. */
  readonly faces: readonly Silhouette[];
}

const NO_GROUND: Cell = { corners: [SKY, SKY, SKY, SKY], faces: [] };

interface Landscape {
  readonly ground: Relief;
  readonly floor: number;
  readonly brightness: number;
}

/**
 * The terrain in a picture, worked out where it is read. Terrain has no faces, so it is found by rays. A cell in which
 * five rays agree is interpolated, and any other takes a ray for each pixel.
 */
export class TerrainLayer {
  readonly #projection: Projection;
  readonly #raster: Raster;
  readonly #warp: Warp;
  readonly #viewshed: Viewshed;
  readonly #landscape: Landscape;
  readonly #cells: (Cell | undefined)[];
  readonly #cellsAcross: number;

  constructor(view: View, projection: Projection, raster: Raster, landscape: Landscape) {
    this.#projection = projection;
    this.#raster = raster;
    this.#warp = warpOf(view);
    this.#viewshed = new Viewshed(landscape.ground, projection.lens, BEARING_STEP / view.focalLength);
    this.#landscape = landscape;
    this.#cellsAcross = Math.ceil(view.width / SIDE);
    this.#cells = new Array(this.#cellsAcross * Math.ceil(view.height / SIDE)).fill(undefined);
  }

  /** The ground's colour there, unless the sky or a face shows instead. */
  colourAt(u: number, v: number): number | undefined {
    const index = (v >> CELL_BITS) * this.#cellsAcross + (u >> CELL_BITS);
    this.#cells[index] ??= this.#survey(u - (u % SIDE), v - (v % SIDE));
    const { corners, faces } = this.#cells[index];
    if (corners?.[0] === SKY) return undefined;
    if (corners) return this.#paint(shadeBetween(corners, u % SIDE, v % SIDE));
    const { nearness, shade } = this.#hit(u, v);
    const pixel = this.#warp.at(u, v);
    return nearness === 0 || isCovered(faces, pixel.u, pixel.v, nearness) ? undefined : this.#paint(shade);
  }

  #paint(shade: number): number {
    const { floor, brightness } = this.#landscape;
    const light = brightness * shade;
    return pack(lit(floor >> 16, light), lit((floor >> 8) & 255, light), lit(floor & 255, light));
  }

  #survey(left: number, top: number): Cell {
    const [last, half] = [SIDE - 1, (SIDE - 1) / 2];
    const middle = this.#warp.at(left + half, top + half);
    const bodies = this.#raster.facesNear(left, top).filter(({ nearness }) => nearness !== FARTHEST);
    const faces = visibleIn(bodies, middle.u, middle.v, (this.#warp.stretch * SIDE) / 2);
    const at = (u: number, v: number): Hit => this.#hit(left + u, top + v);
    const [bottomLeft, bottomRight] = [at(0, last), at(last, last)];
    const filling = faces.filter(({ edges }) => edges.length === 0);
    // Ground that stands before a face would show from below.
    const nearest = Math.max(bottomLeft.nearness, bottomRight.nearness);
    if (isCovered(filling, middle.u, middle.v, WELL_BEHIND * nearest)) return NO_GROUND;
    const [corners, centre] = [[at(0, 0), at(last, 0), bottomLeft, bottomRight] as const, at(half, half)];
    const hits = [...corners, centre];
    if (hits.every((hit) => hit === SKY)) return NO_GROUND;
    const isEven = !hits.includes(SKY) && Math.abs(shadeBetween(corners, half, half) - centre.shade) < SHADE_TOLERANCE;
    return { corners: isEven && faces.length === 0 ? corners : undefined, faces };
  }

  #hit(column: number, row: number): Hit {
    const { u, v } = this.#warp.at(column, row);
    return this.#viewshed.hit(this.#projection.ray(u, v));
  }
}

const lit = (channel: number, light: number): number => Math.min(255, (channel * light + 0.5) | 0);

function shadeBetween(corners: Corners, u: number, v: number): number {
  const upper = corners[0].shade + ((corners[1].shade - corners[0].shade) * u) / (SIDE - 1);
  const lower = corners[2].shade + ((corners[3].shade - corners[2].shade) * u) / (SIDE - 1);
  return upper + ((lower - upper) * v) / (SIDE - 1);
}
