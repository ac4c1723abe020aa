import type { Pose } from '../../core/values/pose.ts';
import type { PoseGraph } from './graph.ts';
import { leastSquares } from './least-squares.ts';
import { alongCheapestWays, distanceOf, inVisitingOrder, turningOf } from './spanning-trees.ts';

/** The five ways to place a graph's vertices of Tièche and Hügli, "From topological knowledge to geometrical map". */
export const METHODS = {
  M1: (graph) => inVisitingOrder(graph, false),
  M2: (graph) => inVisitingOrder(graph, true),
  M3: (graph) => alongCheapestWays(graph, distanceOf),
  M4: (graph) => alongCheapestWays(graph, turningOf),
  M5: leastSquares,
} as const satisfies Record<string, (graph: PoseGraph) => readonly Pose[]>;

export type Method = keyof typeof METHODS;
