import type { Spot } from '../../core/kernel/robot.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { arc, endOf, line, type Path, poseAlong, type Segment } from '../geometry/path.ts';
import { compose, directionTo, distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';
import type { Clearance } from './clearance.ts';
import { jumpPointSearch } from './jump-points.ts';
import { type Cell, cellAt, forCellsAround, toWorld } from './occupancy.ts';
import { depthFirstSearch, everyCellOf, MOST_DEPTH_FIRST_STEPS, SearchGrid } from './search-grid.ts';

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
  const leastFor = (needed: number): number => Math.max(needed - ROUNDING, 0);
  const searchGrid = new SearchGrid(geometry, metres, leastFor(room));
  for (const end of ends) {
    const has = clearance.ofCell(end);
    forCellsAround(
      geometry,
      [toWorld(geometry, end)],
      Math.max(room - has, 0) / CLEARANCE_SLOPE,
      (index, column, row) => {
        const away = Math.hypot(column - end.column, row - end.row) * geometry.resolution;
        if ((metres[index] as number) > leastFor(has + CLEARANCE_SLOPE * away))
          searchGrid.open[searchGrid.indexOf({ column, row })] = 1;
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

/** Smooths a way only where a disc of this radius fits. Elsewhere the robot's heading matters, so the way stays as it is. */
export function smoothInTheOpen(clearance: Clearance, radius: number, points: readonly Point[]): Path {
  const isClear = keepsRoom(clearance, radius, []);
  return roundCorners(straighten(points, isClear), isClear);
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

type IsClear = (segment: Segment) => boolean;

/** Metres. In place of a tighter arc there is a corner. */
const TIGHTEST_ARC = 0.02;
/** An arc that is not clear is tried again, smaller by this factor. */
const SHRINKAGE = 0.8;
/** Metres, and radians. */
const NEGLIGIBLE = 1e-9;

/** Keeps only the corners of a zigzag. Two neighbours of `points` must be safe to join. */
export function straighten(points: readonly Point[], isClear: IsClear): Point[] {
  const at = (index: number): Point => points[index] as Point;
  const corners = [at(0)];
  for (let from = 0; from < points.length - 1; corners.push(at(from))) {
    const start = at(from);
    // From the far end, in strides that halve: what is hidden may come into view again, and every try costs its length.
    let to = from + 1;
    for (let stride = points.length - 1 - to; stride >= 1; ) {
      if (to + stride < points.length && isClear(line(start, at(to + stride)))) to += stride;
      else stride >>= 1;
    }
    from = to;
  }
  // The last point in view lies past the corner that hides the next, which leaves kinks that can go.
  const kept = corners.slice(0, 1);
  for (const [index, corner] of corners.entries()) {
    const [last, next] = [kept.at(-1) as Point, corners[index + 1]];
    if (distanceBetween(last, corner) > NEGLIGIBLE && !(next && isClear(line(last, next)))) kept.push(corner);
  }
  return kept;
}

/** Rounds each corner by the widest arc that is clear and reaches no farther than the mid-points of its two sides. */
function roundCorners(corners: readonly Point[], isClear: IsClear): Segment[] {
  const path: Segment[] = [];
  let reached = corners[0] as Point;
  for (let index = 1; index < corners.length; index++) {
    const [before, corner, after] = corners.slice(index - 1, index + 2) as [Point, Point, Point?];
    const bend = after && widestArc(before, corner, after, isClear);
    const straight = line(reached, bend?.start ?? corner);
    if (straight.length > NEGLIGIBLE) path.push(straight);
    if (bend) path.push(bend);
    reached = bend ? endOf(bend) : corner;
  }
  return path;
}

function widestArc(before: Point, corner: Point, after: Point, isClear: IsClear): Segment | undefined {
  const heading = directionTo(before, corner);
  const turn = wrapAngle(directionTo(corner, after) - heading);
  if (Math.abs(turn) < NEGLIGIBLE) return undefined;
  // An arc of radius r leaves the line r * tan(turn / 2) before the corner.
  const tangent = Math.tan(Math.abs(turn) / 2);
  const longest = Math.min(distanceBetween(before, corner), distanceBetween(corner, after)) / 2;
  for (let setBack = longest; setBack / tangent >= TIGHTEST_ARC; setBack *= SHRINKAGE) {
    const bend = arc(compose({ ...corner, heading }, { x: -setBack, y: 0 }), setBack / tangent, turn);
    if (isClear(bend)) return bend;
  }
  return undefined;
}
