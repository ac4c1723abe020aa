import type { Pose } from '../../core/values/pose.ts';
import { wrapAngle } from '../geometry/angles.ts';
import type { Elimination } from './elimination.ts';
import type { Edge, PoseGraph } from './graph.ts';
import { LinearSystem } from './linear-system.ts';
import { alongCheapestWays } from './spanning-trees.ts';

/** Radians. Two solutions whose headings are all nearer than this count the same whole turns round every loop. */
const SAME = 1e-3;
/** An edge that says nothing of its turn still gets this weight. */
const LEAST_WEIGHT = 1e-6;

const weightOf = ({ information }: Edge): number => Math.max(information[8] as number, LEAST_WEIGHT);

/**
 * Poses whose headings best fit the measured turns. That is linear once it is known how many whole turns each loop
 * makes, which three first guesses settle. Where they differ, each one's answer is given.
 */
export function solveRotations(graph: PoseGraph, elimination: Elimination): Pose[][] {
  const surest = alongCheapestWays(graph, (edge) => 1 / weightOf(edge));
  const system = new LinearSystem(elimination, 1);
  const solutions: Pose[][] = [];
  for (const guess of [chordal(graph, elimination, surest), surest, graph.guess]) {
    if (!guess) continue;
    const headingOf = (vertex: number): number => (guess[vertex] as Pose).heading;
    const change = system.solve(graph.edges, (edge) => ({
      error: [wrapAngle(headingOf(edge.to) - headingOf(edge.from) - edge.move.heading)],
      weights: [weightOf(edge)],
      byFrom: [-1],
      byTo: [1],
    }));
    const poses = guess.map((pose, vertex) => ({
      ...pose,
      heading: wrapAngle(pose.heading + (change?.(vertex, 0) ?? 0)),
    }));
    const isSame = (other: Pose[]): boolean =>
      other.every(({ heading }, vertex) => Math.abs(wrapAngle(heading - (poses[vertex] as Pose).heading)) < SAME);
    if (!solutions.some(isSame)) solutions.push(poses);
  }
  return solutions;
}

/** Solves for each heading's cosine and sine as if they were free, which knows nothing of whole turns. */
function chordal(graph: PoseGraph, elimination: Elimination, poses: readonly Pose[]): Pose[] | undefined {
  // The unknowns start from zero: far from an anchor they shrink, and would be lost in the rounding of a sum.
  const unit = (vertex: number, turn: number): [number, number] => {
    const anchor = graph.anchors.get(vertex);
    return anchor ? [Math.cos(anchor.heading + turn), Math.sin(anchor.heading + turn)] : [0, 0];
  };
  const solved = new LinearSystem(elimination, 2).solve(graph.edges, (edge) => {
    const [cos, sin, weight] = [Math.cos(edge.move.heading), Math.sin(edge.move.heading), weightOf(edge)];
    const [to, turned] = [unit(edge.to, 0), unit(edge.from, edge.move.heading)];
    return {
      error: [to[0] - turned[0], to[1] - turned[1]],
      weights: [weight, 0, 0, weight],
      byFrom: [-cos, sin, -sin, -cos],
      byTo: [1, 0, 0, 1],
    };
  });
  return (
    solved &&
    poses.map((pose, vertex) =>
      graph.anchors.has(vertex) ? pose : { ...pose, heading: Math.atan2(solved(vertex, 1), solved(vertex, 0)) },
    )
  );
}
