import type { OccupancyGrid } from '../../core/kernel/floor-map.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { distanceBetween, ORIGIN, type Point } from '../geometry/pose.ts';
import type { InSteps } from '../in-steps.ts';
import { evenly } from '../numbers.ts';
import { type Facet, facetsOf, isFlat, placeFacets } from '../scan-matching/facets.ts';
import { align, type Prior } from '../scan-matching/icp.ts';
import { laserAt, seenThroughBy } from '../scan-matching/scan.ts';
import { offsetFrom } from '../scan-matching/straight-line.ts';
import { DistanceField } from './distance-field.ts';
import { PoseSearch, type Query } from './pose-search.ts';

/** The most facets of a scan that are matched, and that are traced for a pose of a search. */
const [MOST_FACETS, MOST_TRACED] = [90, 16];
/** Metres from a surface at which a facet half fits: for a match, for a search's rough pose, and more for each metre of range. */
const TOLERANCE = { matched: 0.1, searched: 0.28, metre: 0.005 };
/** Metres at a beam's start, and in front of what it struck, in which a mapped surface does not count against it. */
const UNTRACED = { start: 0.3, end: 0.25 };
/**
 * What a beam through a mapped surface costs, against 1 for a facet that fits. One that still ends on the map may have
 * passed a railing or glass. A beam that ends short costs nothing, since furniture and people explain it.
 */
const COST = { conflict: 1.5, screened: 0.25 };
/** A surface within this share of the lidar's range should give a return. Beams over this angle count as one facet. */
const MISSED = { range: 0.8, angle: Math.PI / 180 };
/** Every score is as if of this many more facets with this score, so that a scan of little says little. */
const NEUTRAL = { facets: 20, score: 0.6 };
/** A lidar is blind if it gives fewer facets than this, where half its beams should end within these metres. */
const BLIND = { facets: 10, range: 3, beams: 24 };

/** A scan as it is matched. */
export interface View {
  readonly scan: Scan;
  /** An even sample, in the robot's frame. */
  readonly facets: readonly Facet[];
  /** The same as they are aligned: one that is not flat faces the lidar, as a post does. */
  readonly aligned: readonly Facet[];
  /** How many there were in all. */
  readonly size: number;
}

/** `inset` is the metres by which the map's surface cells lie behind the real surfaces. */
export function viewOf(scan: Scan, inset = 0): View {
  const all = facetsOf(scan);
  const facets = evenly(all, MOST_FACETS).map(({ x, y, normalX, normalY, range }) => {
    return { x: x - inset * normalX, y: y - inset * normalY, normalX, normalY, range };
  });
  const laser = scan.at ?? ORIGIN;
  const aligned = facets.map((facet) => {
    if (isFlat(facet)) return facet;
    const { x, y, range } = facet;
    const away = distanceBetween(laser, facet);
    return { x, y, normalX: (laser.x - x) / away, normalY: (laser.y - y) / away, range };
  });
  return { scan, facets, aligned, size: all.length };
}

/** The share of two views that each saw through in the other. It is small unless the poses are wrong, or the scene is new. */
export function changeBetween(before: View, then: Pose, after: View, now: Pose): number {
  const gone = (from: View, at: Pose, to: View, seenAt: Pose): number =>
    (from.size / Math.max(1, from.facets.length)) *
    placeFacets(from.facets, at).filter(seenThroughBy(to.scan, seenAt, UNTRACED.end)).length;
  return (
    (gone(before, then, after, now) + gone(after, now, before, then)) / (before.size + after.size + 2 * NEUTRAL.facets)
  );
}

/** How a view lies on the map. */
export interface Match {
  readonly pose: Pose;
  /** At most 1: the share of the view that lies on the map, less the cost of `conflict`. */
  readonly score: number;
  /** The share of its beams that pass through the map's walls, and end on nothing. */
  readonly conflict: number;
  /** The direction that the fewest surfaces face, and the position's standard deviation that way, in metres. */
  readonly weakest: number;
  readonly spread: number;
  /** The mean metres by which the surfaces lie in front of the map's. */
  readonly gap: number;
}

/** Shares of a view's facets: those on the map, and those behind a mapped surface that are off it and on it. */
type Tally = Record<'fit' | 'conflict' | 'screened' | 'gap', number>;

/** Near 1 for what is within its tolerance, and soon near 0 beyond. */
const agreement = (tolerances: number): number => 1 / (1 + (tolerances * tolerances * tolerances) ** 2);

const penaltyOf = ({ conflict, screened }: Tally): number => COST.conflict * conflict + COST.screened * screened;

/** Matches scans to one map, in its grid's frame. It keeps nothing of them, so robots can share it. */
export class MapMatcher {
  readonly origin: Pose;
  readonly resolution: number;
  readonly #field: DistanceField;
  readonly #search: PoseSearch;

  constructor(grid: OccupancyGrid) {
    this.origin = grid.origin;
    this.resolution = grid.resolution;
    this.#field = new DistanceField(grid);
    this.#search = new PoseSearch(grid, this.#field);
  }

  /** The nearest pose to `start` at which the view lies on the map. `spread` is as a `Match` has it, before this view. */
  match(view: View, prior: Prior, spread: number, start = prior.pose): Match {
    const { pose, weakest, information } = align(view.aligned, this.#field, start, prior);
    const tally = this.#tally(view.facets, view.scan, pose, Math.max(TOLERANCE.matched, this.resolution));
    const weight = view.size / (view.size + NEUTRAL.facets);
    const score = weight * (tally.fit - penaltyOf(tally)) + (1 - weight) * NEUTRAL.score;
    return {
      pose,
      score: this.#isBlind(view, pose) ? 0 : score,
      conflict: weight * tally.conflict,
      weakest,
      spread: (spread ** -2 + information) ** -0.5,
      gap: tally.gap,
    };
  }

  /**
   * What a pose loses for beams that should have struck the map, and gave no return. In a hall, they show where a rack ends.
   * It only tells two poses apart, since black cloth or a covered sector costs both alike.
   */
  costOfMisses({ scan, size }: View, robot: Pose): number {
    const laser = laserAt(robot, scan);
    const misses = scan.ranges.filter((range, beam) => {
      if (range <= scan.maxRange) return false;
      const angle = laser.heading + scan.firstAngle + beam * scan.angleStep;
      return this.#field.isBlocked(
        laser,
        Math.cos(angle),
        Math.sin(angle),
        UNTRACED.start,
        MISSED.range * scan.maxRange,
      );
    });
    return (COST.conflict * misses.length * Math.abs(scan.angleStep)) / MISSED.angle / (size + NEUTRAL.facets);
  }

  /** Poses at which a view may lie on the map, roughly. `points` may hold earlier views too. */
  search(
    view: View,
    query: Omit<Query, 'penalty' | 'points'>,
    points: readonly Point[] = view.facets,
  ): InSteps<Pose[]> {
    const traced = evenly(view.facets, MOST_TRACED);
    const penalty = (pose: Pose): number => penaltyOf(this.#tally(traced, view.scan, pose, TOLERANCE.searched));
    return this.#search.peaks({ ...query, points, penalty });
  }

  #tally(facets: readonly Facet[], scan: Scan, robot: Pose, tolerance: number): Tally {
    const laser = laserAt(robot, scan);
    const tally = { fit: 0, conflict: 0, screened: 0, gap: 0 };
    const share = 1 / facets.length;
    for (const facet of placeFacets(facets, robot)) {
      const half = tolerance + TOLERANCE.metre * facet.range;
      const surface = this.#field.surfaceNear(facet, 2 * half);
      const fit = surface ? agreement(distanceBetween(facet, surface) / half) : 0;
      tally.fit += share * fit;
      if (surface) tally.gap += share * fit * offsetFrom(surface, facet);
      if (!this.#isBehindWall(facet, laser)) continue;
      tally.conflict += share * (1 - fit);
      tally.screened += share * fit;
    }
    return tally;
  }

  #isBehindWall(facet: Facet, laser: Point): boolean {
    const range = distanceBetween(laser, facet);
    const alongX = (facet.x - laser.x) / range;
    const alongY = (facet.y - laser.y) / range;
    // A beam that grazes a wall is near it for long before it strikes.
    const incidence = isFlat(facet) ? Math.abs(alongX * facet.normalX + alongY * facet.normalY) : 0.5;
    return this.#field.isBlocked(laser, alongX, alongY, UNTRACED.start, range - UNTRACED.end / incidence);
  }

  #isBlind({ scan, size }: View, robot: Pose): boolean {
    if (size >= BLIND.facets) return false;
    const laser = laserAt(robot, scan);
    const range = Math.min(BLIND.range, scan.maxRange);
    const angles = scan.ranges.map((_, beam) => laser.heading + scan.firstAngle + beam * scan.angleStep);
    const sample = evenly(angles, BLIND.beams);
    const ending = sample.filter((angle) => this.#field.isBlocked(laser, Math.cos(angle), Math.sin(angle), 0, range));
    return ending.length >= sample.length / 2;
  }
}

/** For `floorMap.derived`, which knows a table by the function that makes it. */
export const matcherOf = (grid: OccupancyGrid): MapMatcher => new MapMatcher(grid);
