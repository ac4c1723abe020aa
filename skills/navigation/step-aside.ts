import { TURN } from '../../algorithms/geometry/angles.ts';
import { type Path, pathLength } from '../../algorithms/geometry/path.ts';
import { compose, distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { type Area, distanceToArea } from '../../algorithms/sharing/area.ts';
import type { Pose } from '../../core/index.ts';

/** How far it steps aside, in radii of the robot. */
export const ASIDE = 4;
/** In radii too: how near something must be to be held up by it, and the longest way that it takes. */
const [CROWDED, LONGEST_WAY] = [3.5, 7];
/** It looks in so many directions, and plans a way to at most so many of them. */
const [DIRECTIONS, MOST_PLANS] = [12, 4];

interface Scene {
  readonly here: Pose;
  readonly radius: number;
  readonly goal: Point;
  /** What stands around it and is not on the map. */
  readonly standing: readonly Point[];
  readonly shared: readonly Area[];
  /** The room that the map leaves at a point. */
  roomAt(point: Point): number;
  plan(to: Point): Path | string;
}

/** A short way to more room, for a robot that may be in the way of what is in its own. Nothing, if nothing is near. */
export function wayAside({
  here,
  radius,
  goal,
  standing,
  shared,
  roomAt,
  plan,
}: Scene): { to: Point; path: Path } | undefined {
  const nearest = (point: Point, others: readonly Point[]): number =>
    others.reduce((least, other) => Math.min(least, distanceBetween(point, other)), Infinity);
  if (nearest(here, standing) > CROWDED * radius) return undefined;
  // Others may want the same goal.
  const spaceAt = (point: Point): number => nearest(point, [...standing, goal]);
  const spots = Array.from({ length: DIRECTIONS }, (_, index) => (index * TURN) / DIRECTIONS)
    .map((angle) => compose(here, { x: ASIDE * radius * Math.cos(angle), y: ASIDE * radius * Math.sin(angle) }))
    .filter((spot) => roomAt(spot) > radius && shared.every((area) => distanceToArea(area, spot) > radius))
    .filter((spot) => spaceAt(spot) > Math.max(spaceAt(here), radius))
    .sort((a, b) => spaceAt(b) - spaceAt(a));
  for (const { x, y } of spots.slice(0, MOST_PLANS)) {
    const path = plan({ x, y });
    if (typeof path !== 'string' && pathLength(path) < LONGEST_WAY * radius) return { to: { x, y }, path };
  }
  return undefined;
}
