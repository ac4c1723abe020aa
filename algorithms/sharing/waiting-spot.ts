import { line, nearestPoint, type Path } from '../geometry/path.ts';
import { distanceBetween, type Point } from '../geometry/pose.ts';
import { type Area, distanceToArea } from './area.ts';
import { type Floor, isWide } from './passage.ts';
import type { Disc } from './protocol.ts';

export interface Surroundings {
  /** The areas that the robot may not drive through, and those that it may not wait in or near. */
  readonly barred: readonly Area[];
  readonly shunned: readonly Area[];
  /** The ways that others are likely to take. */
  readonly lanes: readonly Path[];
  /** Where others wait. */
  readonly spots: readonly Disc[];
  /** What the map lacks. */
  readonly obstacles: readonly Disc[];
  /** Where others may want to stop. */
  readonly places: readonly Point[];
}

/** Metres between a robot that waits and a shared thing, and between it and a robot that passes or a wall. */
const [CLEAR_OF_THINGS, GAP] = [1, 0.15];
/** It looks at no more than this many points. For a robot that is 40 cm wide, that is 400 square metres. */
const MOST_POINTS = 10_000;
/** Metres. */
const [SHORTEST_STEP, WAY_OUT] = [0.1, 6];

/** The lines straight out of the middle of each side of an area. */
export function waysOut({ from, to, radius }: Area): Path[] {
  const [x, y, reach] = [(from.x + to.x) / 2, (from.y + to.y) / 2, radius + WAY_OUT];
  return [
    [line({ x: from.x - reach, y }, { x: to.x + reach, y })],
    [line({ x, y: from.y - reach }, { x, y: to.y + reach })],
  ];
}

/** Whether a robot like the one at `spot` could pass between it and each of the others. */
export const isApart = (spot: Disc, others: readonly Disc[]): boolean =>
  others.every((other) => distanceBetween(other, spot) >= other.radius + 3 * spot.radius + 2 * GAP);

/** The nearest point, by the way there, at which a robot is in nobody's way. */
export function waitingSpot(start: Point, floor: Floor, around: Surroundings): Point | undefined {
  const { clearance, radius, aside } = floor;
  const abreast = 2 * (radius + GAP);
  const isFar = (areas: readonly Area[], point: Point, least: number): boolean =>
    areas.every((area) => distanceToArea(area, point) >= least);
  const suits = (point: Point): boolean =>
    isFar(around.shunned, point, radius + CLEAR_OF_THINGS) &&
    isApart({ x: point.x, y: point.y, radius }, around.spots) &&
    around.places.every((place) => distanceBetween(place, point) >= abreast) &&
    around.lanes.every((lane) => distanceBetween(nearestPoint(lane, point), point) >= abreast) &&
    clearance(point) >= radius + GAP &&
    around.obstacles.every((obstacle) => distanceBetween(obstacle, point) >= obstacle.radius + radius + GAP) &&
    isWide(floor, point);

  // No wall fits between two points that are this near each other, and this far from any.
  const step = Math.max(aside, SHORTEST_STEP);
  const open = new Map<string, readonly [number, number]>([['0,0', [0, 0]]]);
  // A map's iterator goes on to what is added meanwhile, which makes this a breadth-first search.
  for (const [column, row] of open.values()) {
    const point = { x: start.x + column * step, y: start.y + row * step };
    // It must be able to get away from where it stands, even if that is tight.
    const isPassable = clearance(point) >= aside && isFar(around.barred, point, aside);
    if (!isPassable && open.size > 1) continue;
    if (isPassable && suits(point)) return point;
    if (open.size > MOST_POINTS) break;
    for (const next of [
      [column + 1, row],
      [column - 1, row],
      [column, row + 1],
      [column, row - 1],
    ] as const)
      open.set(String(next), next);
  }
  return undefined;
}
