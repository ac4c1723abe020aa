import TinyQueue from 'tinyqueue';
import type { Pose } from '../../core/values/pose.ts';
import { distanceBetween, type Point } from '../geometry/pose.ts';
import { CELL, type Slope, type SlopeMap } from './slope-map.ts';

// A cost is in metres of rise and fall. Between two given places, half of that is climb, give or take a constant.

/** For each metre of the way, so that no detour is endless. */
const LENGTH_COST = 0.04;
/** For each metre of ground that has not been seen. */
const UNSEEN_COST = 0.08;
/** Slopes past which ground is steep, in any direction and uphill, and what each unit more costs for each metre. */
const [STEEP, STEEP_UPHILL, STEEP_COST] = [0.42, 0.17, 8];
/** Cells. It keeps this far from steep ground, since the box is wider than the watcher, and cuts its corners. */
const BERTH = 4;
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
    for (let row = -BERTH; row <= BERTH; row++) {
      for (let column = -BERTH; column <= BERTH; column++) {
        const node = nodes[steep.index + row * ACROSS + column];
        if (!node || distanceBetween(node, steep) > (BERTH + 0.5) * CELL) continue;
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
  const way: Point[] = [];
  for (let node: Node | undefined = best.node; node; node = node.from) way.unshift({ x: node.x, y: node.y });
  return way;
}

interface Node extends Point {
  readonly index: number;
  readonly slope: Slope | undefined;
  /** What each metre costs, for the steep ground near it. */
  hazard: number;
  cost: number;
  from: Node | undefined;
}
