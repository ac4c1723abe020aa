import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { isApart, type Point } from '../geometry/pose.ts';
import { type Facet, placeFacets } from './facets.ts';

/** The steps of the search, in metres and radians. */
const CELL = 0.125;
const TURN_STEP = toRadians(2);
/** Metres. Beyond this, one step of turning carries a facet past its partner. */
const FARTHEST = 10;
/** It takes this many of a scan's facets, evenly. */
const SAMPLE = 56;
/** Cells on each side of the robot. It leaves room for the widest window. */
const HALF = 100;
const SIDE = 2 * HALF;
/** Cells: how far a surface's score spreads, and its standard deviation. */
const BLUR = { reach: 1, sigma: 0.9 };
/** Two poses that are nearer than this are one peak. */
const PEAK = { distance: 0.3, turn: toRadians(7) };

/** How far to look each way, in metres (2 at most) and radians. */
interface Window {
  readonly distance: number;
  readonly turn: number;
}

/** Correlative search: it scores every pose of a lattice on a blurred raster of the map, so it needs no good guess. */
export class CorrelativeSearch {
  readonly #raster = new Float32Array(SIDE * SIDE);
  #centre: Point = { x: 0, y: 0 };

  /** Draws the map around the place that will be searched. */
  prepare(map: readonly Facet[], centre: Point): void {
    const raster = this.#raster.fill(0);
    this.#centre = centre;
    for (const facet of map) {
      const x = (facet.x - centre.x) / CELL + HALF;
      const y = (facet.y - centre.y) / CELL + HALF;
      const column = Math.round(x);
      const row = Math.round(y);
      if (Math.min(column, row) < BLUR.reach || Math.max(column, row) >= SIDE - BLUR.reach) continue;
      for (let v = row - BLUR.reach; v <= row + BLUR.reach; v++) {
        for (let u = column - BLUR.reach; u <= column + BLUR.reach; u++) {
          const score = 1 - ((u - x) * (u - x) + (v - y) * (v - y)) / (4 * BLUR.sigma * BLUR.sigma);
          if (score > (raster[v * SIDE + u] as number)) raster[v * SIDE + u] = score;
        }
      }
    }
  }

  /** The `count` best distinct poses in a window around the centre and `heading`, best first. */
  peaks(facets: readonly Facet[], heading: number, window: Window, count: number): Pose[] {
    const near = facets.filter(({ x, y }) => x * x + y * y < FARTHEST * FARTHEST);
    const stride = Math.ceil(near.length / SAMPLE);
    const sample = near.filter((_, index) => index % stride === 0);
    const turns = Math.round(window.turn / TURN_STEP);
    const found: (Pose & { score: number })[] = [];
    for (let turn = -turns; turn <= turns; turn++)
      found.push(this.#bestShift(sample, wrapAngle(heading + turn * TURN_STEP), Math.round(window.distance / CELL)));
    const peaks: Pose[] = [];
    for (const pose of found.sort((a, b) => b.score - a.score)) {
      const isNew = peaks.every((peak) => isApart(peak, pose, PEAK.distance, PEAK.turn));
      if (isNew && pose.score > 0 && peaks.length < count) peaks.push(pose);
    }
    return peaks;
  }

  #bestShift(sample: readonly Facet[], heading: number, cells: number): Pose & { score: number } {
    const raster = this.#raster;
    const across = 2 * cells + 1;
    const scores = new Float32Array(across * across);
    for (const { x, y } of placeFacets(sample, { x: 0, y: 0, heading })) {
      const corner = (Math.round(y / CELL) + HALF - cells) * SIDE + Math.round(x / CELL) + HALF - cells;
      for (let row = 0, at = 0; row < across; row++) {
        const end = corner + row * SIDE + across;
        for (let cell = end - across; cell < end; cell++, at++)
          scores[at] = (scores[at] as number) + (raster[cell] as number);
      }
    }
    let best = 0;
    for (let at = 1; at < scores.length; at++) if ((scores[at] as number) > (scores[best] as number)) best = at;
    return {
      x: this.#centre.x + ((best % across) - cells) * CELL,
      y: this.#centre.y + (Math.floor(best / across) - cells) * CELL,
      heading,
      score: scores[best] as number,
    };
  }
}
