import type { Scan } from '../../core/values/samples.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { directionTo, distanceBetween, ORIGIN } from '../geometry/pose.ts';
import { type Return, returnsOf } from './returns.ts';
import { lineThrough, offsetFrom } from './straight-line.ts';

/** Metres. A greater jump in range from one return to the next is a break. */
const BREAK = 0.05;
/** Metres: the shortest chord, which the thesis calls `a`. */
const CHORD = 0.04;
/** A chord that bends more than this from the segment so far is round a corner. */
const CORNER = toRadians(20);
/** Up to this many beams in a row with no return are dropouts, and more are a break. */
const MOST_DROPOUTS = 2;

/** A straight stretch of an outline, on the line `x cos(normal) + y sin(normal) = distance` in the robot's frame. */
export interface Segment {
  readonly normal: number;
  readonly distance: number;
  /** The bearing of its first point. */
  readonly bearing: number;
  readonly length: number;
}

/** Splits a scan into segments in one pass, as Zhao's thesis does in section 3.2.1. */
export function extractSegments(scan: Scan): Segment[] {
  const segments: Segment[] = [];
  for (const run of unbrokenRuns(returnsOf(scan))) {
    for (let start = 0; start < run.length; start++) {
      const end = grow(run, start);
      if (end === undefined) continue;
      segments.push(fitSegment(run, start, end));
      start = end;
    }
  }
  return segments;
}

function unbrokenRuns(returns: readonly Return[]): Return[][] {
  const runs: Return[][] = [];
  returns.forEach((point, index) => {
    const before = returns[index - 1];
    const isJoined =
      before && point.beam - before.beam <= MOST_DROPOUTS + 1 && Math.abs(point.range - before.range) <= BREAK;
    if (isJoined) runs.at(-1)?.push(point);
    else runs.push([point]);
  });
  return runs;
}

/** Where the segment from `start` ends. Nothing, if its second chord does not confirm its first. */
function grow(run: readonly Return[], start: number): number | undefined {
  const at = (index: number): Return => run[index] as Return;
  const chordFrom = (from: number): number => {
    let to = from + 1;
    while (to < run.length && distanceBetween(at(from), at(to)) < CHORD) to++;
    return to;
  };
  let end: number | undefined;
  for (let joint = chordFrom(start); joint < run.length; joint = end) {
    const next = chordFrom(joint);
    if (next >= run.length) return end === undefined ? undefined : run.length - 1;
    const bend = wrapAngle(directionTo(at(joint), at(next)) - directionTo(at(start), at(joint)));
    if (Math.abs(bend) > CORNER) break;
    end = next;
  }
  return end;
}

function fitSegment(run: readonly Return[], start: number, end: number): Segment {
  const [first, last] = [run[start] as Return, run[end] as Return];
  const line = lineThrough(run, start, end, ORIGIN);
  return {
    normal: Math.atan2(-line.normalY, -line.normalX),
    distance: offsetFrom(line, ORIGIN),
    bearing: directionTo(ORIGIN, first),
    length: distanceBetween(first, last),
  };
}
