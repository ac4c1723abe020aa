import { isDeepStrictEqual } from 'node:util';
import type { Path } from '../../algorithms/geometry/path.ts';
import { isInZone, type Zone } from '../../algorithms/geometry/polygon.ts';
import { compose, distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { Clearance } from '../../algorithms/planning/clearance.ts';
import { cellAt, gridAround, MOST_CELLS, rasterise } from '../../algorithms/planning/occupancy.ts';
import { findGridPath, type PlanRequest, reachFor, smoothPath } from '../../algorithms/planning/route.ts';
import type { FloorMap, Pose, Tools } from '../../core/index.ts';

/** A robot from above, in metres from its centre. */
export interface Footprint {
  readonly ahead: number;
  readonly aside: number;
  /** To its farthest corner: with this much room it can turn on the spot. */
  readonly radius: number;
}

/** A given radius makes it round. */
export function footprintOf(size: Tools['size'], radius: number | undefined): Footprint {
  if (radius !== undefined) return { ahead: radius, aside: radius, radius };
  if (!size) throw new Error('its size is not known. Give the robot a model, or this skill a radius');
  return { ahead: size.length / 2, aside: size.width / 2, radius: Math.hypot(size.length, size.width) / 2 };
}

/** Without a map it plans on open floor: this many metres around its start and its goal, in cells of this side. */
const [OPEN_ROOM, OPEN_RESOLUTION] = [5, 0.05];
/** A long way over open floor is planned in larger cells, so that it has no more than about this many. */
const MOST_OPEN_CELLS = MOST_CELLS / 25;
/** Metres between two looks at the floor behind it. */
const BACKING_STEP = 0.02;

type OccupancyGrid = NonNullable<FloorMap['grid']>;

interface PlannerOptions extends Omit<PlanRequest, 'from' | 'radius'> {
  readonly avoid: readonly Zone[];
  readonly unknown: 'blocked' | 'free';
}

/** A map does not change, so its clearances are kept for as long as it is. */
const measured = new WeakMap<OccupancyGrid, { readonly unknown: string; readonly clearance: Clearance }>();
let newest: WeakRef<OccupancyGrid> | undefined;

function clearanceOf(grid: OccupancyGrid, reach: number, unknown: PlannerOptions['unknown']): Clearance {
  // Each robot has a copy of one map, and a large team could not afford a set of clearances for each.
  const twin = newest?.deref();
  const known = measured.get(grid) ?? (twin && isDeepStrictEqual(twin, grid) ? measured.get(twin) : undefined);
  if (known) measured.set(grid, known);
  if (known?.unknown === unknown && known.clearance.reach === reach) return known.clearance;
  const clearance = Clearance.of(grid, reach, unknown);
  measured.set(grid, { unknown, clearance });
  newest = new WeakRef(grid);
  return clearance;
}

function openFloor(ends: readonly Point[]): OccupancyGrid {
  const { width, height } = gridAround(ends, OPEN_ROOM, OPEN_RESOLUTION);
  const coarser = Math.ceil(Math.sqrt((width * height) / MOST_OPEN_CELLS));
  return rasterise(gridAround(ends, OPEN_ROOM * coarser, OPEN_RESOLUTION * coarser), []);
}

/** Plans one robot's way to one goal, as often as need be. */
export class Planner {
  /** Of the map alone. */
  readonly mapped: Clearance;
  readonly #floorMap: FloorMap;
  readonly #footprint: Footprint;
  readonly #options: PlannerOptions;

  constructor(floorMap: FloorMap, footprint: Footprint, start: Point, options: PlannerOptions) {
    const grid = floorMap.grid ?? openFloor([start, options.to]);
    this.mapped = clearanceOf(grid, reachFor({ ...options, ...footprint }, grid.resolution), options.unknown);
    this.#floorMap = floorMap;
    this.#footprint = footprint;
    this.#options = options;
  }

  /** A path round these marks, or why there is none. */
  plan(from: Point, marks: FloorMap['marks'], { to, avoid }: Pick<PlannerOptions, 'to' | 'avoid'>): Path | string {
    const { ahead, aside, radius } = this.#footprint;
    const request = { ...this.#options, from, to, radius };
    const clearance = this.#around(from, marks, avoid);
    const goal = cellAt(clearance.geometry, request.to);
    const room = goal ? clearance.ofCell(goal) : 0;
    if (room > 0 && room + clearance.geometry.resolution * Math.SQRT2 < Math.min(ahead, aside))
      return 'the robot does not fit at the goal';
    const path = findGridPath(clearance, request);
    return typeof path === 'string' ? path : smoothPath(clearance, request, path);
  }

  /** Whether it lacks the room to turn on the spot. */
  isCramped(here: Point): boolean {
    return this.#around(here, this.#floorMap.marks).at(here) < this.#footprint.radius;
  }

  /** How far it can back, up to `most`, before anything that it knows of is nearer than it has to be. */
  roomBehind(here: Pose, most: number): number {
    const clearance = this.#around(here, this.#floorMap.marks);
    const behind = (distance: number): number => clearance.at(compose(here, { x: -distance, y: 0 }));
    let [distance, best] = [0, behind(0)];
    for (; distance + BACKING_STEP <= most; distance += BACKING_STEP) {
      const next = behind(distance + BACKING_STEP);
      if (next < Math.min(this.#footprint.radius, best - clearance.geometry.resolution / 2)) break;
      best = Math.max(best, next);
    }
    return distance;
  }

  /** Nothing can be where the robot itself is, and a zone that it is in must let it out. */
  #around(here: Point, marks: FloorMap['marks'], avoid: readonly Zone[] = []): Clearance {
    const { ahead, aside } = this.#footprint;
    const own = Math.max(Math.min(ahead, aside), this.mapped.geometry.resolution * 1.5);
    const discs = marks.map((mark) => ({ ...mark, radius: Math.min(mark.radius, distanceBetween(here, mark) - own) }));
    const cell = this.mapped.geometry.resolution * 1.5;
    const holdsRobot = ({ from, to }: Zone): boolean =>
      isInZone(
        {
          from: { x: Math.min(from.x, to.x) - cell, y: Math.min(from.y, to.y) - cell },
          to: { x: Math.max(from.x, to.x) + cell, y: Math.max(from.y, to.y) + cell },
        },
        here,
      );
    return this.mapped.with(
      discs,
      [...this.#options.avoid, ...avoid].filter((zone) => !holdsRobot(zone)),
    );
  }
}
