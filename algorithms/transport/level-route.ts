import TinyQueue from 'tinyqueue';
import type { Mark } from '../../core/contracts/reports.ts';
import type { Pose } from '../../core/values/pose.ts';
import { directionTo, distanceBetween, isApart, type Point } from '../geometry/pose.ts';
import { groundPoints, type LevelledFrame, type RoutePlanner } from './levelled-frame.ts';
import { CELL, type Slope, SlopeMap } from './slope-map.ts';

// A cost is in metres of rise and fall. Between two given places, half of that is climb, give or take a constant.

/** For each metre of the way, so that no detour is endless. */
const LENGTH_COST = 0.04;
/** For each metre of ground that has not been seen. */
const UNSEEN_COST = 0.08;
/** Slopes past which ground is steep, in any direction and uphill, and what each unit more costs for each metre. */
const [STEEP, STEEP_UPHILL, STEEP_COST] = [0.42, 0.17, 8];
/** Cells. It keeps this far from steep ground, since the box is wider than the watcher, and cuts its corners. */
const HAZARD_MARGIN = 4;
/** Within this many metres of the start, a way that turns off the heading costs this much for each unit of 1 - cos. */
const [SWERVE_WITHIN, SWERVE_COST] = [1.5, 0.15];
/** Cells. It searches this far, and takes the rest of the way as straight and unseen. */
const HORIZON = 24;
const ACROSS = 2 * HORIZON + 1;

/** To the 16 nearest nodes in different directions. */
const STEPS = [-2, -1, 0, 1, 2]
  .flatMap((column) => [-2, -1, 0, 1, 2].map((row) => ({ column, row, cells: Math.hypot(column, row) })))
  .filter(({ column, row }) => column % 2 !== 0 || row % 2 !== 0);

function costOfAMetre({ slope, hazard }: Node, x: number, y: number): number {
  if (!slope) return LENGTH_COST + UNSEEN_COST + hazard;
  const rise = slope.x * x + slope.y * y;
  return LENGTH_COST + Math.abs(rise) + hazard + STEEP_COST * Math.max(0, rise - STEEP_UPHILL);
}

function markHazards(nodes: readonly Node[]): void {
  for (const steep of nodes) {
    const excess = steep.slope ? Math.hypot(steep.slope.x, steep.slope.y) - STEEP : 0;
    if (excess <= 0) continue;
    for (let row = -HAZARD_MARGIN; row <= HAZARD_MARGIN; row++) {
      for (let column = -HAZARD_MARGIN; column <= HAZARD_MARGIN; column++) {
        const node = nodes[steep.index + row * ACROSS + column];
        if (!node || distanceBetween(node, steep) > (HAZARD_MARGIN + 0.5) * CELL) continue;
        node.hazard = Math.max(node.hazard, STEEP_COST * excess);
      }
    }
  }
}

/** The way of least climb toward a goal, by Dijkstra's search. It ends at the goal or at the horizon. */
export function leastClimb(map: SlopeMap, from: Pose, goal: Point): Point[] {
  const [west, south] = [Math.round(from.x / CELL) - HORIZON, Math.round(from.y / CELL) - HORIZON];
  const nodes = Array.from({ length: ACROSS ** 2 }, (_, index): Node => {
    const [column, row] = [west + (index % ACROSS), south + Math.floor(index / ACROSS)];
    return {
      index,
      x: column * CELL,
      y: row * CELL,
      slope: map.slopeAt(column, row),
      hazard: 0,
      cost: Infinity,
      from: undefined,
    };
  });
  markHazards(nodes);
  const start = nodes[HORIZON * ACROSS + HORIZON] as Node;
  start.cost = 0;
  const open = new TinyQueue([{ node: start, cost: 0 }], (a, b) => a.cost - b.cost);
  const [cos, sin] = [Math.cos(from.heading), Math.sin(from.heading)];
  // With the goal in reach, the way must end there. A way round by the horizon would be spared the ground near it.
  const isInReach = distanceBetween(start, goal) < (HORIZON - 3) * CELL;
  let best = { node: start, cost: Infinity };

  for (let next = open.pop(); next && next.cost < best.cost; next = open.pop()) {
    const { node, cost } = next;
    if (cost > node.cost) continue;
    const [gone, left] = [distanceBetween(start, node), distanceBetween(node, goal)];
    if (left < CELL || gone > (HORIZON - 2) * CELL) {
      const whole = cost + left * (LENGTH_COST + UNSEEN_COST);
      if (whole < best.cost && (left < CELL || !isInReach)) best = { node, cost: whole };
      continue;
    }
    for (const { column, row, cells } of STEPS) {
      const to = nodes[node.index + row * ACROSS + column] as Node;
      const [x, y] = [column / cells, row / cells];
      const swerve = gone < SWERVE_WITHIN ? SWERVE_COST * (1 - x * cos - y * sin) : 0;
      const ground = (costOfAMetre(node, x, y) + costOfAMetre(to, x, y)) / 2;
      const through = cost + cells * CELL * (ground + swerve);
      if (through >= to.cost) continue;
      to.cost = through;
      to.from = node;
      open.push({ node: to, cost: through });
    }
  }
  const path: Point[] = [];
  for (let node: Node | undefined = best.node; node; node = node.from) path.unshift({ x: node.x, y: node.y });
  return path;
}

interface Node extends Point {
  readonly index: number;
  readonly slope: Slope | undefined;
  /** What each metre costs, for the steep ground near it. */
  hazard: number;
  cost: number;
  from: Node | undefined;
}

/** It looks and plans again once it has moved or turned this far. */
const NEW_VIEW = { distance: 0.75, angle: 0.5 };
/** Metres. It steers for the first point of its way that is this far off. */
const LOOK_AHEAD = 1.4;
/** Metres. */
const MEMORY = 30;

/** Remembers the ground that a depth camera has seen, and takes the way over it that climbs least. */
export class LevelRoute implements RoutePlanner {
  readonly #goal: Point;
  readonly #map = new SlopeMap();
  #lookedFrom: Pose | undefined;
  #path: readonly Point[] = [];

  constructor(goal: Point) {
    this.#goal = goal;
  }

  look(view: LevelledFrame): Mark[] | undefined {
    const { pose, frame } = view;
    if (!frame.depth) throw new Error('the level route needs a camera that gives depth. Give it a depthRange');
    if (this.#lookedFrom && !isApart(this.#lookedFrom, pose, NEW_VIEW.distance, NEW_VIEW.angle)) return undefined;
    this.#lookedFrom = pose;
    const points = groundPoints(view);
    this.#map.add(points, pose);
    this.#map.forgetBeyond(MEMORY, pose);
    this.#path = leastClimb(this.#map, pose, this.#goal);
    const shown = this.#path.flatMap((node) => points.find((point) => distanceBetween(node, point) < CELL / 2) ?? []);
    return [{ shape: 'line', label: 'way', through: shown.map(({ u, v }) => ({ u, v })) }];
  }

  headingFrom(pose: Pose): number {
    return directionTo(pose, this.#path.find((point) => distanceBetween(pose, point) > LOOK_AHEAD) ?? this.#goal);
  }
}
