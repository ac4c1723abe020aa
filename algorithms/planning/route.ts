import type { Spot } from '../../core/kernel/robot.ts';
import { type Path, poseAlong } from '../geometry/path.ts';
import { distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';
import type { Clearance } from './clearance.ts';
import { jumpPointSearch } from './jump-points.ts';
import { type Cell, cellAt, forCellsAround, toWorld } from './occupancy.ts';
import { depthFirstSearch, everyCellOf, MOST_DEPTH_FIRST_STEPS, SearchGrid } from './search-grid.ts';
import { type IsClear, roundCorners, straighten } from './smoothing.ts';

export const PLANNERS = { 'a-star': jumpPointSearch, 'depth-first': depthFirstSearch };

export interface PlanRequest {
  readonly from: Point;
  readonly to: Point;
  /** Metres from the robot's centre to its farthest corner. */
  readonly radius: number;
  /** Metres more that it keeps where there is room. Smoothing may use up two thirds of them. */
  readonly margin: number;
  readonly planner: keyof typeof PLANNERS;
  /** It aims here first, if it can get there. With a heading, which is the way through it, only if the ends lie on its two sides. */
  readonly passage?: Spot | undefined;
}

/** A way from cell to cell, and the margin that it keeps. */
interface GridPath {
  readonly cells: readonly Cell[];
  readonly margin: number;
}

/** The shares of the margin that it tries to keep, in turn. */
const MARGINS = [1, 0.5, 0];
/** An end may be nearer to something than the rest of the way. Each metre from it must then gain this much room. */
const CLEARANCE_SLOPE = 0.5;
/** The share of a cell's side between two looks at a segment's clearance, where it has none to spare. */
const FINEST_STRIDE = 1 / 8;
/** Metres. Distances are kept in single precision. */
const ROUNDING = 1e-6;

/** How far clearances must reach for this journey, so that smoothing can stride through the open. */
export const reachFor = ({ radius, margin }: Pick<PlanRequest, 'radius' | 'margin'>, resolution: number): number =>
  radius + margin + 3 * resolution;

/** The cells that are at least `room` from anything, or that lead away from one of the `ends`. */
export function inflate(clearance: Clearance, room: number, ends: readonly Cell[] = []): SearchGrid {
  const { geometry, metres } = clearance;
  const fits = (index: number, needed: number): boolean => (metres[index] as number) > Math.max(needed - ROUNDING, 0);
  const searchGrid = new SearchGrid(geometry, (index) => fits(index, room));
  for (const end of ends) {
    const has = clearance.ofCell(end);
    forCellsAround(
      geometry,
      [toWorld(geometry, end)],
      Math.max(room - has, 0) / CLEARANCE_SLOPE,
      (index, column, row) => {
        const away = Math.hypot(column - end.column, row - end.row) * geometry.resolution;
        if (fits(index, has + CLEARANCE_SLOPE * away)) searchGrid.open[searchGrid.indexOf({ column, row })] = 1;
      },
    );
  }
  return searchGrid;
}

/** A way on the grid, or why there is none. */
export function findGridPath(clearance: Clearance, request: PlanRequest): GridPath | string {
  const { from, to, radius, planner, passage } = request;
  const ends: Cell[] = [];
  for (const [name, point] of Object.entries({ start: from, goal: to })) {
    const cell = cellAt(clearance.geometry, point);
    if (!cell) return `the ${name} is off the map`;
    if (clearance.ofCell(cell) === 0) return `the ${name} is not in free space`;
    ends.push(cell);
  }
  const [start, goal] = ends as [Cell, Cell];
  const via = passage && liesBetween(passage, from, to) ? cellAt(clearance.geometry, passage) : undefined;
  for (const margin of new Set(MARGINS.map((share) => share * request.margin))) {
    const search = PLANNERS[planner](inflate(clearance, radius + margin, ends));
    const [before, after] = via ? [search(start, via), search(via, goal)] : [];
    const path = before && after ? [...before, ...after] : search(start, goal);
    if (path) return { cells: everyCellOf(path), margin };
  }
  return planner === 'depth-first'
    ? `the depth-first search found no way to the goal within ${MOST_DEPTH_FIRST_STEPS} steps`
    : 'there is no way to the goal';
}

function liesBetween({ x, y, heading }: Spot, from: Point, to: Point): boolean {
  return heading === undefined || relativeTo({ x, y, heading }, from).x * relativeTo({ x, y, heading }, to).x < 0;
}

/** Lines and arcs from the very start to the very goal, which keep the radius from everything but near a cramped end. */
export function smoothPath(clearance: Clearance, { from, to, radius }: PlanRequest, { cells, margin }: GridPath): Path {
  const points = [from, ...cells.map((cell) => toWorld(clearance.geometry, cell)), to];
  const keeping = (share: number): IsClear => keepsRoom(clearance, radius + share * margin, [from, to]);
  return roundCorners(straighten(points, keeping(2 / 3)), keeping(1 / 3));
}

/** It strides along a segment by the room that there is to spare, within which nothing can be met. */
function keepsRoom(clearance: Clearance, room: number, ends: readonly Point[]): IsClear {
  const finest = FINEST_STRIDE * clearance.geometry.resolution;
  const cramped = ends.map((end) => ({ end, has: clearance.at(end) - finest })).filter(({ has }) => has < room);
  return (segment) => {
    for (let along = 0; ; ) {
      const point = poseAlong(segment, Math.min(along, segment.length));
      const needed = Math.min(
        room,
        ...cramped.map(({ end, has }) => has + CLEARANCE_SLOPE * distanceBetween(end, point)),
      );
      const has = clearance.at(point);
      if (has < Math.max(needed, 0) + finest / 2) return false;
      if (along >= segment.length) return true;
      along += Math.max(has - room, finest);
    }
  };
}
