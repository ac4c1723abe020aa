import type { Pose } from '../../core/values/pose.ts';
import { wrapAngle } from '../geometry/angles.ts';
import type { FacetMap } from './facet-map.ts';
import { type Facet, isFlat, placeFacets } from './facets.ts';
import { mainAxis } from './straight-line.ts';

const MOST_ITERATIONS = 15;
/** Metres within which a facet's correspondence is looked for. */
const MATCH_DISTANCE = 0.25;
/** Metres. A pair that is this far apart has a quarter of the weight. It starts wide, and narrows each iteration. */
const KERNEL_WIDTH = { first: 0.2, last: 0.04, narrowing: 0.55 };
/** Metres: the standard deviation of a pair's distance, on a flat surface and on clutter. */
const SIGMA = { flat: 0.02, rough: 0.05 };
/** Metres by which a pair's scale grows with each metre of range. */
const SPREAD = 0.004;
/** A surface says nothing of a direction that is within this sine of lying along it: that would be only noise. */
const GLANCING = 0.3;
/** An iteration that moves the pose by less, in metres and radians, is the last. */
const CONVERGED = { position: 5e-4, heading: 2e-4 };
/** Standard deviations beyond which the prior loses its weight, as when a wheel has slipped. */
const PRIOR_GATE = 3;

/** Where the robot should be, with standard deviations in metres and radians. */
export interface Prior {
  readonly pose: Pose;
  readonly position: number;
  readonly heading: number;
}

export interface Alignment {
  readonly pose: Pose;
  /** The share of the facets that lie on the map. */
  readonly fit: number;
  /** The direction that the fewest surfaces face, and the inverse variance of the position that way, by them alone. */
  readonly weakest: number;
  readonly information: number;
}

/** Moves a scan from `start` onto the map: robust point-to-line ICP, with a prior for the directions that the map does not constrain. */
export function align(facets: readonly Facet[], map: Pick<FacetMap, 'nearest'>, start: Pose, prior: Prior): Alignment {
  let [pose, fit, weakest, information] = [start, 0, 0, 0];
  // From a pose that the encoders are sure of, a passer-by must not pull the scan along.
  let scale =
    start === prior.pose ? Math.min(KERNEL_WIDTH.first, KERNEL_WIDTH.last + prior.position) : KERNEL_WIDTH.first;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const placed = placeFacets(facets, pose);
    const matches = placed.map((facet) => map.nearest(facet, MATCH_DISTANCE));
    weakest = weakestDirection(matches);
    const equations = new NormalEquations(weakest);
    let fitting = 0;
    placed.forEach((facet, index) => {
      const match = matches[index];
      if (match) fitting += equations.addPair(pose, facet, match, scale + SPREAD * facet.range);
    });
    fit = fitting / Math.max(1, facets.length);
    information = equations.alongWeakest;
    equations.addPrior(pose, prior);
    const { x, y, heading } = equations.solve();
    pose = { x: pose.x + x, y: pose.y + y, heading: wrapAngle(pose.heading + heading) };
    if (scale === KERNEL_WIDTH.last && Math.hypot(x, y) < CONVERGED.position && Math.abs(heading) < CONVERGED.heading)
      break;
    scale = Math.max(KERNEL_WIDTH.last, scale * KERNEL_WIDTH.narrowing);
  }
  return { pose, fit, weakest, information };
}

/** The direction that the fewest surfaces face: in a corridor, along it. */
function weakestDirection(facets: readonly (Facet | undefined)[]): number {
  let [xx, xy, yy] = [0, 0, 0];
  for (const facet of facets) {
    if (!facet) continue;
    xx += facet.normalX * facet.normalX;
    xy += facet.normalX * facet.normalY;
    yy += facet.normalY * facet.normalY;
  }
  return mainAxis(xx, xy, yy) + Math.PI / 2;
}

/** The normal equations of one step: `u` along the weakest direction, `v` across it, and the turn `t`. */
class NormalEquations {
  readonly #cos: number;
  readonly #sin: number;
  readonly #sums = { uu: 0, uv: 0, ut: 0, vv: 0, vt: 0, tt: 0, u: 0, v: 0, t: 0 };

  constructor(weakest: number) {
    this.#cos = Math.cos(weakest);
    this.#sin = Math.sin(weakest);
  }

  get alongWeakest(): number {
    return this.#sums.uu;
  }

  /** Returns how well the two agree, from 0 to 1. */
  addPair(robot: Pose, facet: Facet, match: Facet, scale: number): number {
    const armX = facet.x - robot.x;
    const armY = facet.y - robot.y;
    const gapX = facet.x - match.x;
    const gapY = facet.y - match.y;
    const surface = isFlat(match) ? match : facet;
    if (!isFlat(surface)) {
      const agreement = 1 / (1 + (gapX * gapX + gapY * gapY) / (scale * scale));
      const weight = (agreement / SIGMA.rough) ** 2;
      this.#add(this.#cos, -this.#sin, -armY, gapX, weight);
      this.#add(this.#sin, this.#cos, armX, gapY, weight);
      return agreement;
    }
    const { normalX, normalY } = surface;
    const gap = gapX * normalX + gapY * normalY;
    const agreement = 1 / (1 + (gap / scale) ** 2);
    const along = normalX * this.#cos + normalY * this.#sin;
    const faces =
      Math.abs(along) > GLANCING && Math.abs(facet.normalX * this.#cos + facet.normalY * this.#sin) > GLANCING;
    const across = normalY * this.#cos - normalX * this.#sin;
    this.#add(
      faces || (!isFlat(facet) && Math.abs(along) > 2 * GLANCING) ? along : 0,
      across,
      armX * normalY - armY * normalX,
      gap,
      (agreement / SIGMA.flat) ** 2,
    );
    return agreement;
  }

  addPrior(robot: Pose, { pose, position, heading }: Prior): void {
    const [gapX, gapY, turn] = [robot.x - pose.x, robot.y - pose.y, wrapAngle(robot.heading - pose.heading)];
    const weightOf = (gap: number, sigma: number): number => 1 / (sigma * sigma + (gap / PRIOR_GATE) ** 2);
    const [along, across] = [gapX * this.#cos + gapY * this.#sin, gapY * this.#cos - gapX * this.#sin];
    this.#add(1, 0, 0, along, weightOf(along, position));
    this.#add(0, 1, 0, across, weightOf(across, position));
    this.#add(0, 0, 1, turn, weightOf(turn, heading));
  }

  /** The step in the world's frame, by Cramer's rule. The prior keeps the determinant above zero. */
  solve(): Pose {
    const { uu, uv, ut, vv, vt, tt, u, v, t } = this.#sums;
    const [a, b, c] = [vv * tt - vt * vt, ut * vt - uv * tt, uv * vt - ut * vv];
    const [d, e, f] = [uu * tt - ut * ut, uv * ut - uu * vt, uu * vv - uv * uv];
    const determinant = uu * a + uv * b + ut * c;
    const along = -(a * u + b * v + c * t) / determinant;
    const across = -(b * u + d * v + e * t) / determinant;
    return {
      x: along * this.#cos - across * this.#sin,
      y: along * this.#sin + across * this.#cos,
      heading: -(c * u + e * v + f * t) / determinant,
    };
  }

  #add(u: number, v: number, t: number, error: number, weight: number): void {
    const sums = this.#sums;
    sums.uu += weight * u * u;
    sums.uv += weight * u * v;
    sums.ut += weight * u * t;
    sums.vv += weight * v * v;
    sums.vt += weight * v * t;
    sums.tt += weight * t * t;
    sums.u += weight * u * error;
    sums.v += weight * v * error;
    sums.t += weight * t * error;
  }
}
