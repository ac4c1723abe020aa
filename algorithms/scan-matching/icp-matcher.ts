import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, distanceBetween, isApart, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { CorrelativeSearch } from './correlative-search.ts';
import { FacetMap } from './facet-map.ts';
import { type Facet, facetsOf, placeFacets } from './facets.ts';
import { type Alignment, align, type Prior } from './icp.ts';
import { type ScanMatcher, seenThroughBy } from './scan.ts';

/** The standard deviations of the encoders' step: at rest, for each metre, and for each radian. */
const POSITION_NOISE = { rest: 0.006, metre: 0.08, radian: 0.05 };
const HEADING_NOISE = { rest: 0.003, metre: 0.15, radian: 0.2 };
/** The same, in metres and radians, when there are no encoders. */
const NO_ODOMETRY_NOISE = { position: 0.1, heading: 0.1 };
/** While the best score is below its bar, each of these windows is searched in turn. */
const SEARCHES = [
  { below: 0.75, distance: 0.5, turn: toRadians(30), peaks: 2 },
  { below: 0.4, distance: 1.25, turn: toRadians(70), peaks: 3 },
];
/** What a pose loses from its score for each metre and each radian that it lies from the expected one. */
const DEVIATION_COST = { metre: 0.15, radian: 0.15 };
/** What it loses besides for contradicting the encoders by `sigmas` or more: more than a passer-by could make up. */
const ODOMETRY_CONFLICT = { cost: 0.15, sigmas: 4 };
/** A scan with fewer facets than this fits by chance more often, so its prior weighs more. */
const ENOUGH_FACETS = 80;
/** What it loses for each facet that stands where the other of two scans saw free space, against 1 for one that fits. */
const FREE_SPACE_COST = 1;
/** Metres by which a beam must pass a place, for that place to be free. */
const SEE_THROUGH = 0.2;
/** With fewer facets than this on the map, the odometry is used alone. */
const FEWEST_FITTING = 8;
/** A scan goes into the map after this many metres or this turn, or if less than this share of it is there. */
const KEYFRAME = { distance: 0.15, turn: toRadians(10), fit: 0.6 };
/** The encoders have missed a move if the lidar's differs from theirs by more, in metres or radians. */
const MISSED = { distance: 0.1, turn: toRadians(5) };

interface PosePair {
  readonly pose: Pose;
  readonly odometry: Pose | undefined;
}

type Scored = Pick<Alignment, 'pose' | 'fit'> & { readonly score: number };

/** Scan matching by ICP against a local map of surfaces, with a correlative search when the odometry's prior fits badly. */
export class IcpMatcher implements ScanMatcher {
  fit = 0;
  readonly #map = new FacetMap();
  readonly #search = new CorrelativeSearch();
  #last: PosePair & { readonly scan?: Scan; readonly placed: readonly Facet[] };
  /** The last moment at which the encoders agreed with the lidar. Late counts make up for all that came after it. */
  #agreed: PosePair;
  #step = ORIGIN;
  #keyframe: Pose | undefined;
  #travelled = 0;

  constructor(start: Pose) {
    this.#last = { pose: start, odometry: undefined, placed: [] };
    this.#agreed = this.#last;
  }

  track(scan: Scan, odometry?: Pose): Pose {
    const facets = facetsOf(scan);
    const expected = this.#predict(this.#last, odometry);
    const best = this.#keyframe && this.#locate(scan, facets, expected, odometry);
    const isFound = best && best.fit * facets.length >= FEWEST_FITTING;
    const { pose, fit } = isFound ? best : { pose: expected.pose, fit: 0 };
    const placed = placeFacets(facets, pose);

    this.fit = fit;
    this.#step = relativeTo(this.#last.pose, pose);
    this.#last = { pose, odometry, scan, placed };
    if (!isApart(pose, expected.pose, MISSED.distance, MISSED.turn)) this.#agreed = this.#last;
    if (!this.#keyframe || fit < KEYFRAME.fit || isApart(this.#keyframe, pose, KEYFRAME.distance, KEYFRAME.turn)) {
      this.#travelled += distanceBetween(this.#keyframe ?? pose, pose);
      this.#map.update(placed, this.#travelled, seenThroughBy(scan, pose, SEE_THROUGH));
      this.#keyframe = pose;
    }
    return pose;
  }

  #predict(since: PosePair, odometry: Pose | undefined): Prior {
    if (!odometry || !since.odometry) return { pose: compose(since.pose, this.#step), ...NO_ODOMETRY_NOISE };
    return priorAfter(since.pose, relativeTo(since.odometry, odometry));
  }

  #locate(scan: Scan, facets: readonly Facet[], expected: Prior, odometry: Pose | undefined): Scored {
    const priorWeight = Math.max(1, ENOUGH_FACETS / Math.max(1, facets.length));
    const attempt = (start: Pose, held = expected): Scored => {
      const { pose, fit } = align(facets, this.#map, start, held);
      return {
        pose,
        fit,
        score: fit - FREE_SPACE_COST * this.#conflicts(scan, facets, pose) - priorWeight * deviationCost(pose, held),
      };
    };
    const better = (a: Scored, b: Scored): Scored => (b.score > a.score ? b : a);

    let best = attempt(expected.pose);
    if (odometry && this.#agreed !== this.#last) {
      const late = this.#predict(this.#agreed, odometry);
      best = better(best, attempt(late.pose, late));
    }
    for (const window of SEARCHES) {
      if (best.score >= window.below) break;
      if (window === SEARCHES[0]) this.#search.prepare(this.#map.facets, expected.pose);
      for (const peak of this.#search.peaks(facets, expected.pose.heading, window, window.peaks))
        best = better(best, attempt(peak));
    }
    return best;
  }

  /** The share of this scan's facets, and of the last one's, that the other saw through. */
  #conflicts(scan: Scan, facets: readonly Facet[], pose: Pose): number {
    const last = this.#last;
    if (!last.scan) return 0;
    const appeared = placeFacets(facets, pose).filter(seenThroughBy(last.scan, last.pose, SEE_THROUGH));
    const vanished = last.placed.filter(seenThroughBy(scan, pose, SEE_THROUGH));
    return appeared.length / Math.max(1, facets.length) + vanished.length / Math.max(1, last.placed.length);
  }
}

/** Where a step of the encoders leads from a known pose. */
export function priorAfter(pose: Pose, step: Pose): Prior {
  const sigma = ({ rest, metre, radian }: typeof POSITION_NOISE): number =>
    rest + metre * Math.hypot(step.x, step.y) + radian * Math.abs(step.heading);
  return { pose: compose(pose, step), position: sigma(POSITION_NOISE), heading: sigma(HEADING_NOISE) };
}

function deviationCost(pose: Pose, expected: Prior): number {
  const distance = distanceBetween(pose, expected.pose);
  const conflict = Math.min(1, (distance / (ODOMETRY_CONFLICT.sigmas * expected.position)) ** 2);
  const turn = Math.abs(wrapAngle(pose.heading - expected.pose.heading));
  return DEVIATION_COST.metre * distance + DEVIATION_COST.radian * turn + ODOMETRY_CONFLICT.cost * conflict;
}
