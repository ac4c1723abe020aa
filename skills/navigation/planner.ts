import { boxFootprint, type Footprint, roundFootprint } from '../../algorithms/geometry/footprint.ts';
import { type Path, pathLength } from '../../algorithms/geometry/path.ts';
import { isInZone, type Zone } from '../../algorithms/geometry/polygon.ts';
import { compose, distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { Clearance } from '../../algorithms/planning/clearance.ts';
import { LEAST_GAP, Outline, searchWithFootprint } from '../../algorithms/planning/footprint-search.ts';
import { cellAt, gridAround, MOST_CELLS, rasterise, toWorld } from '../../algorithms/planning/occupancy.ts';
import {
  findGridPath,
  type PlanRequest,
  reachFor,
  smoothInTheOpen,
  smoothPath,
} from '../../algorithms/planning/route.ts';
import { gridPathLength } from '../../algorithms/planning/search-grid.ts';
import type { FloorMap, Pose, Spot, Tools } from '../../core/index.ts';

/** A given radius makes it round. */
export function footprintOf(size: Tools['size'], radius: number | undefined): Footprint {
  if (radius !== undefined) return roundFootprint(radius);
  if (!size) throw new Error('its size is not known. Give the robot a model, or this skill a radius');
  return boxFootprint(size);
}

/** Without a map it plans on open floor: this many metres around its start and its goal, in cells of this side. */
const [OPEN_ROOM, OPEN_RESOLUTION] = [5, 0.05];
/** A long way over open floor is planned in larger cells, so that it has no more than about this many. */
const MOST_OPEN_CELLS = MOST_CELLS / 25;
/** Metres between two looks at the floor behind it. */
const BACKING_STEP = 0.02;
/** Metres beyond its corners that let it turn, though its pose and its lidar are a little off. */
const ROOM_TO_TURN = 0.12;
/** It goes through a tight gap only if that leaves this share of the way round, less these metres. */
const SHORT_CUT = { share: 0.8, metres: 1 };

/** Where to drive, and the zones to keep out of beside those of the skill's inputs. */
export interface Leg {
  readonly to: Spot;
  readonly avoid: readonly Zone[];
}

type OccupancyGrid = NonNullable<FloorMap['grid']>;

interface PlannerOptions extends Omit<PlanRequest, 'from' | 'radius'> {
  readonly avoid: readonly Zone[];
  readonly unknown: 'blocked' | 'free';
}

/** A map's clearances, by what they were measured for. All robots share them. */
const clearancesOf = (grid: OccupancyGrid) => ({ grid, measured: new Map<string, Clearance>() });
const MOST_KEPT = 4;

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
    const { grid, measured } = floorMap.derived(clearancesOf) ?? clearancesOf(openFloor([start, options.to]));
    const reach = reachFor({ ...options, ...footprint }, grid.resolution);
    const key = `${reach} ${options.unknown}`;
    this.mapped = measured.get(key) ?? Clearance.of(grid, reach, options.unknown);
    if (measured.set(key, this.mapped).size > MOST_KEPT) measured.delete(measured.keys().next().value as string);
    this.#floorMap = floorMap;
    this.#footprint = footprint;
    this.#options = options;
  }

  /** A path round these marks, or why there is none. Unless it `squeezes`, it keeps room to turn all along. */
  plan(from: Pose, marks: FloorMap['marks'], { to, avoid }: Leg, { squeezes = true } = {}): Path | string {
    const { ahead, aside, radius } = this.#footprint;
    const request = { ...this.#options, from, to, radius };
    const clearance = this.#around(from, marks, avoid);
    const goal = cellAt(clearance.geometry, to);
    const room = goal ? clearance.ofCell(goal) : 0;
    if (room > 0 && room + clearance.geometry.resolution * Math.SQRT2 < Math.min(ahead, aside))
      return 'the robot does not fit at the goal';
    const found = findGridPath(clearance, request);
    const roomy = typeof found === 'string' ? found : smoothPath(clearance, request, found);
    // It stands on its goal. All that follows a path needs it to have a place.
    if (roomy.length === 0) return [{ start: from, length: 0, curvature: 0 }];
    if (!squeezes || radius === ahead || request.planner !== 'a-star') return roomy;

    const hasRoomToTurn = [from, to].every((end) => clearance.at(end) >= radius + ROOM_TO_TURN / 2);
    const fits =
      typeof roomy !== 'string' &&
      (hasRoomToTurn || new Outline(clearance, this.#footprint).canFollow(from, roomy, to.heading));
    const longest = fits ? SHORT_CUT.share * pathLength(roomy) - SHORT_CUT.metres : Infinity;
    const isWorthTrying = distanceBetween(from, to) < longest && !(fits && request.passage);
    return (isWorthTrying && this.#squeeze(clearance, request, longest)) || roomy;
  }

  /** A path no longer than this through gaps in which the robot fits, but could not turn. */
  #squeeze(clearance: Clearance, request: PlanRequest & { from: Pose }, longest: number): Path | undefined {
    const { aside, radius } = this.#footprint;
    const { geometry } = clearance;
    const narrowest = findGridPath(clearance, { ...request, radius: aside + LEAST_GAP, margin: 0 });
    if (typeof narrowest === 'string' || gridPathLength(narrowest.cells) * geometry.resolution > longest)
      return undefined;
    const wider = findGridPath(clearance, { ...request, radius: (aside + radius) / 2 + LEAST_GAP, margin: 0 });
    for (const way of [wider, narrowest]) {
      if (typeof way === 'string' || gridPathLength(way.cells) * geometry.resolution > longest) continue;
      const guide = way.cells.map((cell) => toWorld(geometry, cell));
      const points = searchWithFootprint(clearance, this.#footprint, guide, request);
      if (points) return smoothInTheOpen(clearance, radius + (2 / 3) * request.margin, points);
    }
    return undefined;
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

  /** The straight moves of up to `most` metres, ahead and back, that its outline has room for. The one to more room is first. */
  waysOut(here: Pose, most: number, { avoid }: Leg): number[] {
    const clearance = this.#around(here, this.#floorMap.marks, avoid);
    const outline = new Outline(clearance, this.#footprint);
    const after = (x: number): Pose => compose(here, { x, y: 0 });
    const ways = [BACKING_STEP, -BACKING_STEP].map((step) => {
      // Behind it, the lidar may not make up for an error of its pose.
      const gap = step < 0 ? ROOM_TO_TURN : LEAST_GAP;
      const least = outline.gapAt(here, gap) - (step < 0 ? BACKING_STEP / 2 : 0);
      let x = 0;
      while (Math.abs(x + step) <= most && outline.gapAt(after(x + step), gap) >= least) x += step;
      return x;
    });
    const room = (x: number): number => Math.min(clearance.at(after(x)), this.#footprint.radius + ROOM_TO_TURN);
    return ways.filter((x) => Math.abs(x) > 2 * BACKING_STEP).sort((a, b) => room(b) - room(a));
  }

  /** The map with marks and zones. Nothing can be where the robot itself is, and a zone that it is in must let it out. */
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
