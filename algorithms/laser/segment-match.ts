import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import type { Point } from '../geometry/pose.ts';
import type { Segment } from './segments.ts';
import { mainAxis } from './straight-line.ts';

/** The key scan is renewed after this many metres, or this turn. */
export const KEY_DISTANCE = 0.3;
export const KEY_TURN = toRadians(30);
/** How far the two segments of a pair may differ: in distance, in bearing, and as a ratio of lengths. */
const SLACK = { distance: 1.4 * KEY_DISTANCE, bearing: 1.2 * KEY_TURN, length: 2 };
/** Pairs whose turns are this close agree. The thesis gives no width. */
const AGREEMENT = toRadians(4);
/** A direction with less than this share of the pairs' weight is not observed, as along a corridor. */
const LEAST_SHARE = 0.05;

interface Pair {
  readonly key: Segment;
  readonly now: Segment;
  readonly turn: number;
  readonly weight: number;
}

/**
 * The robot's pose in the key scan's frame, by section 3.2.2 of Zhao's thesis, and the share of the segments' length
 * that agrees with it. A direction that the segments do not show is taken from `expected`.
 */
export function matchSegments(
  key: readonly Segment[],
  now: readonly Segment[],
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

function pairOf(key: Segment, now: Segment): Pair | undefined {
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

const lengthOf = (segments: readonly Segment[]): number => segments.reduce((total, { length }) => total + length, 0);
