import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { compose, directionTo, distanceBetween, ORIGIN, type Point, relativeTo } from '../geometry/pose.ts';
import { returnsOf } from '../scan-matching/scan.ts';
import { lineThrough, offsetFrom, type StraightLine } from '../scan-matching/straight-line.ts';

/** Metres. Two returns that are farther apart are on different things. */
const WIDEST_GAP = 0.25;
/** Metres. A straight face keeps this near its chord, and a corner's faces are at least this long. */
const [STRAIGHTNESS, SHORTEST_FACE] = [0.08, 0.35];
const FEWEST_RETURNS = 4;
/** The cosine of the angle between a corner's faces is within this of zero. */
const SQUARENESS = 0.35;

/**
 * The site of each square corner in a scan, whether it juts out or in: the pose on its bisector, `distance` from it,
 * that faces it. They are in the robot's frame.
 */
export function cornerSites(scan: Scan, distance: number): Pose[] {
  const points = returnsOf(scan);
  // A whole turn's outline must not be cut at its first beam, which may be at a corner.
  const farthest = points.reduce((best, { range }, at) => (range > (points[best]?.range ?? 0) ? at : best), 0);
  const outline = [...points.slice(farthest), ...points.slice(0, farthest)];
  return unbrokenRuns(outline).flatMap((run) => {
    const ends = [0, ...bendsOf(run, 0, run.length - 1), run.length - 1];
    const faces = ends.slice(1).map((last, at) => faceOf(run, ends[at] as number, last, scan.at ?? ORIGIN));
    const long = faces.filter((face) => face !== undefined);
    return long.slice(1).flatMap((face, at) => siteBetween(long[at] as Face, face, distance) ?? []);
  });
}

interface Face extends StraightLine {
  readonly from: Point;
  readonly to: Point;
}

function unbrokenRuns(points: readonly Point[]): Point[][] {
  const runs: Point[][] = [];
  points.forEach((point, at) => {
    const before = points[at - 1];
    if (before && distanceBetween(before, point) < WIDEST_GAP) runs.at(-1)?.push(point);
    else runs.push([point]);
  });
  return runs;
}

/** Where a run bends between two of its points, by Ramer, Douglas and Peucker's splitting. */
function bendsOf(run: readonly Point[], first: number, last: number): number[] {
  const { x, y } = run[first] as Point;
  const chord = { x, y, heading: directionTo({ x, y }, run[last] as Point) };
  const offsets = run.slice(first, last).map((point) => Math.abs(relativeTo(chord, point).y));
  const most = Math.max(...offsets);
  if (most <= STRAIGHTNESS) return [];
  const bend = first + offsets.indexOf(most);
  return [...bendsOf(run, first, bend), bend, ...bendsOf(run, bend, last)];
}

/** Its ends are left out of the fit, since they may belong to the next face. */
function faceOf(run: readonly Point[], first: number, last: number, viewer: Point): Face | undefined {
  const [from, to] = [run[first] as Point, run[last] as Point];
  if (last - first < FEWEST_RETURNS || distanceBetween(from, to) < SHORTEST_FACE) return undefined;
  return { ...lineThrough(run, first + 1, last - 1, viewer), from, to };
}

function siteBetween(a: Face, b: Face, distance: number): Pose | undefined {
  const isSquare = Math.abs(a.normalX * b.normalX + a.normalY * b.normalY) < SQUARENESS;
  if (!isSquare || distanceBetween(a.to, b.from) > WIDEST_GAP) return undefined;
  const along = offsetFrom(b, a) / (a.normalY * b.normalX - a.normalX * b.normalY);
  const heading = Math.atan2(-a.normalY - b.normalY, -a.normalX - b.normalX);
  return compose({ x: a.x - along * a.normalY, y: a.y + along * a.normalX, heading }, { x: -distance, y: 0 });
}
