import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { compose, distanceBetween, isApart, relativeTo } from '../geometry/pose.ts';
import { atOnce } from '../in-steps.ts';
import { MapMatcher, viewOf } from '../localisation/map-matcher.ts';
import { refine } from '../localisation/tracking.ts';
import { chi2Of, type Edge, type PoseGraph } from '../pose-graph/graph.ts';
import { leastSquares } from '../pose-graph/least-squares.ts';
import { placeFacets } from '../scan-matching/facets.ts';
import { geometryAround, occupancyOf, sweepsOf } from './occupancy-mapping.ts';

/** A scan is a vertex of the graph after this many metres or radians. */
const KEYFRAME = { distance: 0.5, turn: 0.5 };
/** A submap serves this many keyframes, and is drawn from as many more on each side. So many are kept at once. */
const SUBMAP = { keyframes: 16, overlap: 8, resolution: 0.05, kept: 8 };
/** A loop is looked for at every so many keyframes, and those within this many of it are searched for with it. */
const [PERIOD, NEIGHBOURS] = [3, 3];
/** Metres: the least travel round a loop, and how near its ends must be. */
const LOOP = { travel: 12, reach: 4 };
/** How far the search looks each way, in metres and radians: at least, for each metre since the last closure, and at most. */
const WINDOW = { distance: { least: 0.6, metre: 0.03, most: 8 }, turn: { least: 0.1, metre: 0.003, most: 0.7 } };
/** What a closure needs: its score, its lead over any other pose, the most conflict, and the spread at which it slides. */
const CLOSURE = { score: 0.65, lead: 0.1, conflict: 0.05, spread: 0.05 };
/** Standard deviations, in metres and radians, of a move between keyframes and of a closure, and along one that slides. */
const SIGMA = { move: { position: 0.02, heading: 0.005 }, closure: { position: 0.04, heading: 0.01 }, sliding: 20 };
/** A closure that agrees this well, in metres and radians, changes too little to solve the graph for. */
const AGREES = { distance: 0.15, turn: 0.03 };
/** A closure that adds more to chi2 is false. */
const GATE = 60;

/** In a bare corridor a closure `slides`: it fixes the heading and the way across, but not the way along. */
type Closure = Edge & { readonly slides: boolean };

interface Keyframe {
  /** Which scan it is. */
  readonly index: number;
  readonly scan: Scan;
  /** By scan matching alone. */
  readonly tracked: Pose;
  readonly travel: number;
}

/** Graph SLAM: it finds where a tracked path comes back to a place, and bends the path by least squares to agree. */
export function closeLoops(scans: readonly Scan[], tracked: readonly Pose[]): { poses: Pose[]; loops: number } {
  const keyframes = keyframesOf(scans, tracked);
  const finder = new LoopFinder(keyframes);
  const anchors = new Map([[0, tracked[0] as Pose]]);
  const edges: Edge[] = [];
  let poses = [tracked[0] as Pose];
  let [loops, closedAt] = [0, 0];
  const graphWith = (...more: Edge[]): PoseGraph => ({
    size: poses.length,
    edges: [...edges, ...more],
    anchors,
    guess: poses,
  });

  for (let to = 1; to < keyframes.length; to++) {
    const [last, now] = [keyframes[to - 1], keyframes[to]] as [Keyframe, Keyframe];
    const move = relativeTo(last.tracked, now.tracked);
    edges.push({ from: to - 1, to, move, information: informationOf(SIGMA.move) });
    poses.push(compose(poses[to - 1] as Pose, move));
    const loop = to % PERIOD === 0 ? finder.find(poses, now.travel - closedAt) : undefined;
    if (!loop) continue;
    const expected = relativeTo(poses[loop.from] as Pose, poses[to] as Pose);
    if (isApart(expected, loop.move, AGREES.distance, AGREES.turn)) {
      const solved = leastSquares(graphWith(loop));
      if (chi2Of(graphWith(loop), solved) - chi2Of(graphWith(), poses) > GATE) continue;
      poses = [...solved];
    }
    edges.push(loop);
    loops += 1;
    if (!loop.slides) closedAt = now.travel;
  }
  if (loops === 0) return { poses: [...tracked], loops };

  const solved = leastSquares(graphWith());
  let vertex = 0;
  const corrected = tracked.map((pose, index) => {
    if (keyframes[vertex + 1]?.index === index) vertex++;
    return compose(solved[vertex] as Pose, relativeTo((keyframes[vertex] as Keyframe).tracked, pose));
  });
  return { poses: corrected, loops };
}

function keyframesOf(scans: readonly Scan[], poses: readonly Pose[]): Keyframe[] {
  const keyframes: Keyframe[] = [];
  poses.forEach((tracked, index) => {
    const last = keyframes.at(-1);
    if (last && !isApart(last.tracked, tracked, KEYFRAME.distance, KEYFRAME.turn)) return;
    const travel = last ? last.travel + distanceBetween(last.tracked, tracked) : 0;
    keyframes.push({ index, scan: scans[index] as Scan, tracked, travel });
  });
  return keyframes;
}

/** An edge's information matrix. It says next to nothing of the position in the direction `along`, if there is one. */
function informationOf({ position, heading }: typeof SIGMA.move, along?: number): number[] {
  const [cos, sin] = [Math.cos(along ?? 0), Math.sin(along ?? 0)];
  const sure = position ** -2;
  const less = along === undefined ? 0 : sure - SIGMA.sliding ** -2;
  const mixed = -less * cos * sin;
  return [sure - less * cos * cos, mixed, 0, mixed, sure - less * sin * sin, 0, 0, 0, heading ** -2];
}

/** Matches keyframes to submaps of earlier ones. A submap is short, so scan matching alone draws it well. */
class LoopFinder {
  readonly #keyframes: readonly Keyframe[];
  readonly #submaps = new Map<number, MapMatcher>();

  constructor(keyframes: readonly Keyframe[]) {
    this.#keyframes = keyframes;
  }

  /** An edge to the last of `poses` from an earlier visit. `drift` is the metres of travel since the last closure. */
  find(poses: readonly Pose[], drift: number): Closure | undefined {
    const to = poses.length - 1;
    const [now, here] = [this.#keyframes[to] as Keyframe, poses[to] as Pose];
    const grown = ({ least, metre, most }: typeof WINDOW.turn): number => Math.min(least + metre * drift, most);
    const [distance, turn] = [grown(WINDOW.distance), grown(WINDOW.turn)];
    const from = this.#earlierVisit(poses, LOOP.reach + distance);
    if (from === undefined) return undefined;

    const map = this.#submapOf(from);
    const then = relativeTo(map.origin, (this.#keyframes[from] as Keyframe).tracked);
    const around = compose(then, relativeTo(poses[from] as Pose, here));
    const view = viewOf(now.scan);
    const points = this.#keyframes
      .slice(Math.max(0, to - NEIGHBOURS), to + NEIGHBOURS + 1)
      .flatMap(({ scan, tracked }) => placeFacets(viewOf(scan).facets, relativeTo(now.tracked, tracked)));
    const query = { window: { around, distance, turn }, least: CLOSURE.score - 2 * CLOSURE.lead, count: 4 };
    const [best, ...others] = atOnce(map.search(view, query, points)).map((peak) => refine(map, view, peak));
    if (!best || best.score < CLOSURE.score || best.conflict > CLOSURE.conflict) return undefined;
    const corridor = { x: best.pose.x, y: best.pose.y, heading: best.weakest };
    const rivals = others.filter(({ score }) => score > best.score - CLOSURE.lead).map(({ pose }) => pose);
    const offsets = rivals.map((pose) => relativeTo(corridor, pose));
    const isAmbiguous =
      rivals.some((pose) => isApart(pose, best.pose, Infinity, AGREES.turn)) ||
      offsets.some(({ y }) => Math.abs(y) > AGREES.distance);
    if (isAmbiguous) return undefined;
    const slides = best.spread > CLOSURE.spread || offsets.some(({ x }) => Math.abs(x) > AGREES.distance);
    const information = informationOf(SIGMA.closure, slides ? best.weakest - best.pose.heading : undefined);
    return { from, to, move: relativeTo(then, best.pose), information, slides };
  }

  /** The nearest keyframe within `reach` whose whole submap lies a loop's length back. */
  #earlierVisit(poses: readonly Pose[], reach: number): number | undefined {
    const [here, { travel }] = [poses.at(-1) as Pose, this.#keyframes[poses.length - 1] as Keyframe];
    let nearest: number | undefined;
    for (let from = 0; travel - (this.#keyframes[from] as Keyframe).travel > LOOP.travel; from++) {
      const distance = distanceBetween(poses[from] as Pose, here);
      if (distance < reach && spanOf(from)[1] < poses.length - NEIGHBOURS) [nearest, reach] = [from, distance];
    }
    return nearest;
  }

  #submapOf(keyframe: number): MapMatcher {
    const [first, end] = spanOf(keyframe);
    const known = this.#submaps.get(end);
    if (known) return known;
    const drawn = this.#keyframes.slice(first, end);
    const sweeps = sweepsOf(
      drawn.map(({ scan }) => scan),
      drawn.map(({ tracked }) => tracked),
    );
    const submap = new MapMatcher(occupancyOf(sweeps, geometryAround(sweeps, SUBMAP.resolution)));
    this.#submaps.set(end, submap);
    if (this.#submaps.size > SUBMAP.kept) this.#submaps.delete(this.#submaps.keys().next().value as number);
    return submap;
  }
}

/** The first of the keyframes that a keyframe's submap is drawn from, and the one after the last. */
function spanOf(keyframe: number): [number, number] {
  const first = keyframe - (keyframe % SUBMAP.keyframes);
  return [Math.max(0, first - SUBMAP.overlap), first + SUBMAP.keyframes + SUBMAP.overlap];
}
