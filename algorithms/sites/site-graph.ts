import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { compose, distanceBetween, isApart, ORIGIN, relativeTo } from '../geometry/pose.ts';
import { median } from '../numbers.ts';
import type { PoseGraph } from '../pose-graph/graph.ts';

/** A topological map, with the odometry of each drive between two sites. It is plain data. */
interface SiteGraph {
  /** What the lidar saw at each site. */
  readonly signatures: readonly (readonly number[])[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly move: Pose }[];
  /** The site of the last visit, and what the odometry read there. */
  readonly last: { readonly site: number; readonly odometry: Pose };
}

const SECTORS = 120;
/** A range may be off by these metres, plus this share. */
const AGREEMENT = { metres: 0.08, share: 0.01 };
/** A signature is a known site's if this share of its sectors agree. Two different corners may agree in three quarters. */
const LEAST_LIKENESS = 0.9;
/** Metres and radians by which the odometry may be off: at once, and for each metre driven. */
const [GATE, DRIFT] = [
  { metres: 0.5, heading: 0.3 },
  { metres: 0.3, heading: 0.04 },
];
/** Standard deviations of a move: a share of its length plus metres, and radians. */
const UNCERTAINTY = { share: 0.03, metres: 0.02, heading: 0.05 };

/** The median range in each sector of a scan. */
export function signatureOf({ ranges, maxRange }: Scan): number[] {
  const beams = Array.from(ranges, (range) => (range <= maxRange ? range : maxRange));
  const edge = (sector: number): number => (sector * beams.length) / SECTORS;
  return Array.from({ length: SECTORS }, (_, at) => median(beams.slice(Math.floor(edge(at)), Math.ceil(edge(at + 1)))));
}

/** The share of one's ranges that lie among the other's in the same and the next sectors, since no two visits face quite alike. */
function shareWithin(one: readonly number[], other: readonly number[]): number {
  const agrees = (range: number, at: number): boolean => {
    const around = [-1, 0, 1].map((step) => other.at((at + step) % SECTORS) as number);
    const slack = AGREEMENT.metres + AGREEMENT.share * range;
    return range >= Math.min(...around) - slack && range <= Math.max(...around) + slack;
  };
  return one.filter(agrees).length / SECTORS;
}

const likeness = (a: readonly number[], b: readonly number[]): number => Math.min(shareWithin(a, b), shareWithin(b, a));

/** For each site, whether the robot may be at it, by the odometry since it was last there. */
function sitesNear({ edges, last }: SiteGraph, odometry: Pose): boolean[] {
  const isNear: boolean[] = [];
  let [here, way] = [ORIGIN, 0];
  const drives = [...edges, { from: last.site, move: relativeTo(last.odometry, odometry) }];
  for (const { from, move } of drives.reverse()) {
    [here, way] = [compose(move, here), way + distanceBetween(ORIGIN, move)];
    isNear[from] ??= !isApart(ORIGIN, here, GATE.metres + DRIFT.metres * way, GATE.heading + DRIFT.heading * way);
  }
  return isNear;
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
