import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, directionTo, distanceBetween, isApart, ORIGIN, type Point, relativeTo } from '../geometry/pose.ts';
import { type Return, returnsOf, type ScanMatcher } from './scan.ts';
import { lineThrough, mainAxis, offsetFrom } from './straight-line.ts';

/** Metres. A greater jump in range from one return to the next is a break. */
const BREAK = 0.05;
/** Metres: the shortest chord, which the thesis calls `a`. */
const CHORD = 0.04;
/** A chord that bends more than this from the segment so far is round a corner. */
const CORNER = toRadians(20);
/** Up to this many beams in a row with no return are dropouts, and more are a break. */
const MOST_DROPOUTS = 2;

/** A straight stretch of an outline, on the line `x cos(normal) + y sin(normal) = distance` in the robot's frame. */
interface ScanSegment {
  readonly normal: number;
  readonly distance: number;
  /** The bearing of its first point. */
  readonly bearing: number;
  readonly length: number;
}

/** Splits a scan into segments in one pass, as Zhao's thesis does in section 3.2.1. */
export function extractSegments(scan: Scan): ScanSegment[] {
  const segments: ScanSegment[] = [];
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

function fitSegment(run: readonly Return[], start: number, end: number): ScanSegment {
  const [first, last] = [run[start] as Return, run[end] as Return];
  const line = lineThrough(run, start, end, ORIGIN);
  return {
    normal: Math.atan2(-line.normalY, -line.normalX),
    distance: offsetFrom(line, ORIGIN),
    bearing: directionTo(ORIGIN, first),
    length: distanceBetween(first, last),
  };
}

/** The key scan is renewed after this many metres, or this turn. */
const KEY_DISTANCE = 0.3;
const KEY_TURN = toRadians(30);
/** How far the two segments of a pair may differ: in distance, in bearing, and as a ratio of lengths. */
const SLACK = { distance: 1.4 * KEY_DISTANCE, bearing: 1.2 * KEY_TURN, length: 2 };
/** Pairs whose turns are this close agree. The thesis gives no width. */
const AGREEMENT = toRadians(4);
/** A direction with less than this share of the pairs' weight is not observed, as along a corridor. */
const LEAST_SHARE = 0.05;

interface Pair {
  readonly key: ScanSegment;
  readonly now: ScanSegment;
  readonly turn: number;
  readonly weight: number;
}

/**
 * The robot's pose in the key scan's frame, by section 3.2.2 of Zhao's thesis, and the share of the segments' length
 * that agrees with it. A direction that the segments do not show is taken from `expected`.
 */
export function matchSegments(
  key: readonly ScanSegment[],
  now: readonly ScanSegment[],
  expected: Point,
): { pose: Pose; fit: number } | undefined {
  const pairs = now.flatMap((segment) => key.flatMap((other) => pairOf(other, segment) ?? []));
  let agreed: Pair[] = [];
  let most = 0;
  for (const { turn } of pairs) {
    const near = pairs.filter((pair) => Math.abs(pair.turn - turn) <= AGREEMENT);
    const weight = sum(near, () => 1);
    if (weight > most) [agreed, most] = [near, weight];
  }
  if (most === 0) return undefined;
  const heading = sum(agreed, ({ turn }) => turn) / most;
  const fit = lengthOf([...new Set(agreed.map((pair) => pair.now))]) / lengthOf(now);
  return { pose: { ...translation(agreed, expected), heading }, fit };
}

function pairOf(key: ScanSegment, now: ScanSegment): Pair | undefined {
  const weight = Math.min(key.length, now.length);
  const isAlike =
    Math.abs(key.distance - now.distance) < SLACK.distance &&
    Math.abs(wrapAngle(key.bearing - now.bearing)) < SLACK.bearing &&
    Math.max(key.length, now.length) < SLACK.length * weight;
  return isAlike ? { key, now, turn: wrapAngle(key.normal - now.normal), weight } : undefined;
}

/** Least squares of `a cos(normal) + b sin(normal) = distance then - distance now`, along its two principal axes. */
function translation(pairs: readonly Pair[], expected: Point): Point {
  const strongest = mainAxis(
    sum(pairs, ({ key }) => Math.cos(key.normal) ** 2),
    sum(pairs, ({ key }) => Math.cos(key.normal) * Math.sin(key.normal)),
    sum(pairs, ({ key }) => Math.sin(key.normal) ** 2),
  );
  const shift = { x: 0, y: 0 };
  for (const axis of [strongest, strongest + Math.PI / 2]) {
    const support = sum(pairs, ({ key }) => Math.cos(key.normal - axis) ** 2);
    const along =
      support >= LEAST_SHARE * sum(pairs, () => 1)
        ? sum(pairs, ({ key, now }) => Math.cos(key.normal - axis) * (key.distance - now.distance)) / support
        : expected.x * Math.cos(axis) + expected.y * Math.sin(axis);
    shift.x += along * Math.cos(axis);
    shift.y += along * Math.sin(axis);
  }
  return shift;
}

const sum = (pairs: readonly Pair[], value: (pair: Pair) => number): number =>
  pairs.reduce((total, pair) => total + pair.weight * value(pair), 0);

const lengthOf = (segments: readonly ScanSegment[]): number =>
  segments.reduce((total, { length }) => total + length, 0);

/** The encoders' share of each fused pose. */
const LAMBDA = { position: 0.95, heading: 0.8 };
/** A lidar step that differs more from the encoders' is distorted, in metres and radians. The thesis gives no limits. */
const DISTORTED = { position: 0.05, heading: toRadians(5) };

/** The published method: segments matched against a key scan, and blended with the encoders. */
export class SegmentMatcher implements ScanMatcher {
  fit = 0;
  #pose: Pose;
  #odometry: Pose | undefined;
  #key: { readonly pose: Pose; readonly segments: readonly ScanSegment[] } | undefined;

  constructor(start: Pose) {
    this.#pose = start;
  }

  track(scan: Scan, odometry?: Pose): Pose {
    const segments = extractSegments(scan);
    const predicted = odometry && this.#odometry && compose(this.#pose, relativeTo(this.#odometry, odometry));
    const expected = predicted ?? this.#pose;
    const key = this.#key;
    const match = key && matchSegments(key.segments, segments, relativeTo(key.pose, expected));
    const matched = key && match && compose(key.pose, match.pose);
    const pose = matched && predicted ? fuse(matched, predicted) : matched;

    this.fit = match && pose ? match.fit : 0;
    this.#pose = pose ?? expected;
    this.#odometry = odometry;
    // The blend lags behind the lidar. A key scan placed by it would keep that share of the encoders' drift for ever.
    if (!key?.segments.length || isApart(key.pose, this.#pose, KEY_DISTANCE, KEY_TURN))
      this.#key = { pose: matched && pose ? matched : expected, segments };
    return this.#pose;
  }
}

/** Section 3.2.3: the lidar gives the low frequencies and the encoders the high. Nothing, if the two disagree. */
export function fuse(matched: Pose, predicted: Pose): Pose | undefined {
  if (isApart(matched, predicted, DISTORTED.position, DISTORTED.heading)) return undefined;
  return {
    x: matched.x + LAMBDA.position * (predicted.x - matched.x),
    y: matched.y + LAMBDA.position * (predicted.y - matched.y),
    heading: wrapAngle(matched.heading + LAMBDA.heading * wrapAngle(predicted.heading - matched.heading)),
  };
}
