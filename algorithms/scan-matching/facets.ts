import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { distanceBetween, ORIGIN, type Point } from '../geometry/pose.ts';
import { type Return, returnsOf } from './scan.ts';
import { lineThrough, offsetFrom, type StraightLine } from './straight-line.ts';

/** Metres of outline to a facet. So a thing counts by its size, and not by how near it is. */
export const SPACING = 0.06;
/** Metres. Farther returns are too sparse to match. */
const FARTHEST = 30;
/** The neighbours through which a line is tried, in order: both sides, and then one side, as at a corner. */
const WINDOWS = [
  { before: -3, after: 3 },
  { before: -4, after: 0 },
  { before: 0, after: 4 },
  { before: -2, after: 2 },
  { before: -2, after: 0 },
  { before: 0, after: 2 },
  { before: -1, after: 1 },
] as const;
/** Neighbours on one surface are at most this far apart: in metres, or in beam widths for a wall seen aslant. */
const WIDEST_GAP = { metres: 0.2, beams: 15 };
/** A flat stretch keeps this near its line: metres, plus a multiple of the lidar's noise. */
const FLATNESS = { metres: 0.008, sigmas: 1.5 };
/** The median of |a - 2b + c|, for Gaussian a, b and c, in standard deviations: 0.6745 * sqrt(6). */
const MEDIAN_BEND = 1.652;

/** A small piece of an outline. Where that is not flat, as on a chair's leg, its normal is zero. */
export interface Facet extends StraightLine {
  /** How far off the lidar was. */
  readonly range: number;
}

export const isFlat = ({ normalX, normalY }: StraightLine): boolean => normalX !== 0 || normalY !== 0;

/** A scan as evenly spaced facets in the robot's frame, with their normals toward the lidar. */
export function facetsOf(scan: Scan): Facet[] {
  const returns = returnsOf(scan).filter(({ range }) => range <= FARTHEST);
  const noise = noiseOf(returns);
  const centres = centresOf(returns, SPACING + noise);
  const tolerance = FLATNESS.metres + FLATNESS.sigmas * noise;
  return centres.map(({ x, y, range }, index) => {
    const gap = Math.max(WIDEST_GAP.metres, WIDEST_GAP.beams * range * Math.abs(scan.angleStep));
    for (const { before, after } of WINDOWS) {
      const line = flatStretch(centres, index + before, index + after, gap, tolerance, scan.at ?? ORIGIN);
      if (line) return { x, y, normalX: line.normalX, normalY: line.normalY, range };
    }
    return { x, y, normalX: 0, normalY: 0, range };
  });
}

/** Facets in a robot's frame, taken into the world's. */
export function placeFacets(facets: readonly Facet[], pose: Pose): Facet[] {
  const [cos, sin] = [Math.cos(pose.heading), Math.sin(pose.heading)];
  return facets.map(({ x, y, normalX, normalY, range }) => ({
    x: pose.x + cos * x - sin * y,
    y: pose.y + sin * x + cos * y,
    normalX: cos * normalX - sin * normalY,
    normalY: sin * normalX + cos * normalY,
    range,
  }));
}

/** The standard deviation of a range, from how each differs from the two before it. */
function noiseOf(returns: readonly Return[]): number {
  const rangeAt = (index: number): number => (returns[index] as Return).range;
  const bends = new Float32Array(Math.max(0, returns.length - 2));
  for (let index = 0; index < bends.length; index++) {
    bends[index] = Math.abs(rangeAt(index) - 2 * rangeAt(index + 1) + rangeAt(index + 2));
  }
  // Among sparse beams the bends are mostly the room's own.
  return Math.min((bends.sort()[bends.length >> 1] ?? 0) / MEDIAN_BEND, SPACING / 2);
}

/** The mean of each run of returns that stays within `reach` of its first. */
function centresOf(returns: readonly Return[], reach: number): (Point & { range: number })[] {
  const centres = [];
  for (let first = 0, next = 0; first < returns.length; first = next) {
    const start = returns[first] as Return;
    let x = 0;
    let y = 0;
    for (; next < returns.length && distanceBetween(start, returns[next] as Return) < reach; next++) {
      x += (returns[next] as Return).x;
      y += (returns[next] as Return).y;
    }
    centres.push({ x: x / (next - first), y: y / (next - first), range: start.range });
  }
  return centres;
}

function flatStretch(
  points: readonly Point[],
  first: number,
  last: number,
  gap: number,
  tolerance: number,
  laser: Point,
): StraightLine | undefined {
  if (first < 0 || last >= points.length) return undefined;
  for (let index = first; index < last; index++)
    if (distanceBetween(points[index] as Point, points[index + 1] as Point) > gap) return undefined;
  const line = lineThrough(points, first, last, laser);
  for (let index = first; index <= last; index++)
    if (Math.abs(offsetFrom(line, points[index] as Point)) > tolerance) return undefined;
  return line;
}
