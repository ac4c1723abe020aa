import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { compose, isApart, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { median } from '../numbers.ts';
import type { PoseGraph } from '../pose-graph/graph.ts';
import { leastSquares } from '../pose-graph/least-squares.ts';

/** A topological map, with the odometry of each drive between two sites. It is plain data. */
export interface SiteGraph {
  /** What the lidar saw at each site. */
  readonly signatures: readonly (readonly number[])[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly move: Pose }[];
  /** The site of the last visit, and what the odometry read there. */
  readonly last: { readonly site: number; readonly odometry: Pose };
}

const SECTORS = 60;
/** Two ranges agree if they differ by no more than these metres, plus this share. */
const AGREEMENT = { metres: 0.1, share: 0.05 };
/** A signature is a known site's if this share of its sectors agree. */
const LEAST_LIKENESS = 0.7;
/** Metres and radians. A known site that the odometry puts farther off than this is not the one. */
const GATE = { metres: 4, heading: 1.3 };
/** Standard deviations of a move: a share of its length plus metres, and radians. */
const UNCERTAINTY = { share: 0.03, metres: 0.02, heading: 0.05 };

/** The median range in each sector of a scan. */
export function signatureOf({ ranges, maxRange }: Scan): number[] {
  const beams = Array.from(ranges, (range) => (range <= maxRange ? range : maxRange));
  const edge = (sector: number): number => Math.round((sector * beams.length) / SECTORS);
  return Array.from({ length: SECTORS }, (_, sector) => median(beams.slice(edge(sector), edge(sector + 1))));
}

function likeness(a: readonly number[], b: readonly number[]): number {
  const agrees = (range: number, at: number): boolean =>
    Math.abs(range - (b[at] ?? 0)) <= AGREEMENT.metres + AGREEMENT.share * range;
  return a.filter(agrees).length / SECTORS;
}

/** For each site, whether the robot may be at it, by the map so far and the drive since its last visit. */
function sitesNear(graph: SiteGraph, odometry: Pose): boolean[] {
  const poses = leastSquares(poseGraphOf(graph));
  const here = compose(poses[graph.last.site] ?? ORIGIN, relativeTo(graph.last.odometry, odometry));
  return poses.map((pose) => !isApart(pose, here, GATE.metres, GATE.heading));
}

/** The graph after a visit to the site with this signature, which is a new site unless it is like one nearby. */
export function withVisit(graph: SiteGraph | undefined, signature: readonly number[], odometry: Pose): SiteGraph {
  const { signatures = [], edges = [], last } = graph ?? {};
  const isNear = graph ? sitesNear(graph, odometry) : [];
  const scores = signatures.map((known, site) => (isNear[site] ? likeness(known, signature) : 0));
  const best = Math.max(...scores);
  const isKnown = best >= LEAST_LIKENESS;
  const site = isKnown ? scores.indexOf(best) : signatures.length;
  const driven =
    last && last.site !== site ? [{ from: last.site, to: site, move: relativeTo(last.odometry, odometry) }] : [];
  return {
    signatures: isKnown ? signatures : [...signatures, signature],
    edges: [...edges, ...driven],
    last: { site, odometry },
  };
}

/** The first site is the origin. */
export function poseGraphOf({ signatures, edges }: SiteGraph): PoseGraph {
  const weighted = edges.map(({ from, to, move }) => {
    const position = (UNCERTAINTY.metres + UNCERTAINTY.share * Math.hypot(move.x, move.y)) ** -2;
    return { from, to, move, information: [position, 0, 0, 0, position, 0, 0, 0, UNCERTAINTY.heading ** -2] };
  });
  return { size: signatures.length, edges: weighted, anchors: new Map([[0, ORIGIN]]) };
}
