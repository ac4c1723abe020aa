import TinyQueue from 'tinyqueue';
import type { Pose } from '../../core/values/pose.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import type { Edge, PoseGraph } from './graph.ts';

/** An edge as seen from one of its ends. `order` is its place in the graph's list. */
interface Step {
  readonly order: number;
  readonly edge: Edge;
  readonly from: number;
  readonly to: number;
  readonly move: Pose;
}

/**
 * Adds the moves up in the order in which they were driven, and gives each vertex its first pose. On coming to a vertex
 * again, it goes on from the sum (M1) or, if it `restarts`, from that vertex's pose (M2). What no edge reaches is a hole.
 */
export function inVisitingOrder(graph: PoseGraph, restarts: boolean): Pose[] {
  const steps = stepsFrom(graph);
  const poses = new Array<Pose>(graph.size);
  const isBackward = (step: Step): number => Number(step.from !== step.edge.from);
  const open = new TinyQueue<Step>([], (a, b) => a.order - b.order || isBackward(a) - isBackward(b));
  const place = (vertex: number, pose: Pose): void => {
    poses[vertex] = pose;
    for (const step of steps[vertex] ?? []) open.push(step);
  };
  for (const [vertex, pose] of graph.anchors) place(vertex, pose);

  const driven = new Set<Edge>();
  let robot: { readonly vertex: number; readonly pose: Pose } | undefined;
  for (let step = open.pop(); step; step = open.pop()) {
    if (driven.has(step.edge)) continue;
    driven.add(step.edge);
    const from = !restarts && robot?.vertex === step.from ? robot.pose : (poses[step.from] as Pose);
    robot = { vertex: step.to, pose: compose(from, step.move) };
    if (!poses[step.to]) place(step.to, robot.pose);
  }
  return poses;
}

/** Adds the moves up along each vertex's cheapest way from an anchor. */
export function alongCheapestWays(graph: PoseGraph, costOf: (edge: Edge) => number): Pose[] {
  const steps = stepsFrom(graph);
  const poses = new Array<Pose>(graph.size);
  const starts = [...graph.anchors].map(([vertex, pose]) => ({ vertex, pose, cost: 0 }));
  const open = new TinyQueue(starts, (a, b) => a.cost - b.cost);
  for (const { vertex, pose } of starts) poses[vertex] = pose;
  const done = new Set<number>();
  for (let way = open.pop(); way; way = open.pop()) {
    if (done.has(way.vertex)) continue;
    done.add(way.vertex);
    const pose = poses[way.vertex] ?? way.pose;
    poses[way.vertex] = pose;
    for (const { edge, to, move } of steps[way.vertex] ?? [])
      if (!poses[to]) open.push({ vertex: to, pose: compose(pose, move), cost: way.cost + costOf(edge) });
  }
  return poses;
}

/** M3's cost. */
export const distanceOf = ({ move }: Edge): number => Math.hypot(move.x, move.y);

/** M4's cost: the turn toward the next site, plus the turn on arrival. */
export function turningOf({ move }: Edge): number {
  const before = Math.atan2(move.y, move.x);
  return Math.abs(before) + Math.abs(wrapAngle(move.heading - before));
}

function stepsFrom({ size, edges }: PoseGraph): Step[][] {
  const steps = Array.from({ length: size }, (): Step[] => []);
  edges.forEach((edge, order) => {
    const { from, to, move } = edge;
    steps[from]?.push({ order, edge, from, to, move });
    steps[to]?.push({ order, edge, from: to, to: from, move: relativeTo(move, ORIGIN) });
  });
  return steps;
}
