import type { Pose } from '../../core/values/pose.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { type Elimination, eliminate } from './elimination.ts';
import { chi2Of, type Edge, errorOf, type PoseGraph } from './graph.ts';
import { LinearSystem, type Term } from './linear-system.ts';
import { alongCheapestWays } from './spanning-trees.ts';

const MOST_STEPS = 100;
/** A step that lowers chi2 by less than this share is the last. */
const CONVERGED = 1e-6;
/** A chi2 below this is only rounding, as in a graph with no loops. */
const EXACT = 1e-12;
/** Marquardt's damping starts at none, and is raised from `least` only when a step fails. */
const DAMPING = { least: 1e-10, most: 1e4, factor: 10 };
/** The shares of a step that are tried before it is damped. */
const STRIDES = [1, 0.5, 0.25];

interface Solution {
  readonly poses: readonly Pose[];
  readonly chi2: number;
}

/** M5: the poses of least chi2. It solves for the rotations, then for the positions, and then refines both together. */
export function leastSquares(graph: PoseGraph): readonly Pose[] {
  const elimination = eliminate(graph);
  const [positions, whole] = [new LinearSystem(elimination, 2), new LinearSystem(elimination, 3)];
  const [best] = solveRotations(graph, elimination)
    .map((poses) => refine(graph, whole, solvePositions(graph, positions, poses)))
    .sort((a, b) => a.chi2 - b.chi2) as [Solution];
  // What has been solved before never comes out worse.
  if (graph.guess && chi2Of(graph, graph.guess) < best.chi2) return refine(graph, whole, graph.guess).poses;
  return best.poses;
}

/** With the headings held, the errors are linear in the positions. */
function solvePositions({ edges }: PoseGraph, system: LinearSystem, poses: readonly Pose[]): Pose[] {
  const withoutHeading = (slopes: readonly number[]): number[] => slopes.filter((_, at) => at % 3 < 2);
  const change = system.solve(edges, (edge) => {
    const term = linearise(edge, poses);
    return { ...term, byFrom: withoutHeading(term.byFrom), byTo: withoutHeading(term.byTo) };
  });
  return poses.map(({ x, y, heading }, vertex) => ({
    x: x + (change?.(vertex, 0) ?? 0),
    y: y + (change?.(vertex, 1) ?? 0),
    heading,
  }));
}

function refine(graph: PoseGraph, system: LinearSystem, start: readonly Pose[]): Solution {
  let now: Solution = { poses: start, chi2: chi2Of(graph, start) };
  let damping = 0;
  for (let step = 0; step < MOST_STEPS && now.chi2 > EXACT && damping <= DAMPING.most; step++) {
    const next = improve(graph, system, now, damping);
    if (!next) {
      damping = Math.max(DAMPING.least, damping * DAMPING.factor ** 2);
      continue;
    }
    const gain = now.chi2 - next.chi2;
    now = next;
    if (gain <= CONVERGED * now.chi2) break;
    damping = damping > DAMPING.least ? damping / DAMPING.factor : 0;
  }
  return now;
}

/** One Gauss-Newton step, or as much of it as does not raise chi2. */
function improve(graph: PoseGraph, system: LinearSystem, now: Solution, damping: number): Solution | undefined {
  const change = system.solve(graph.edges, (edge) => linearise(edge, now.poses), damping);
  if (!change) return undefined;
  for (const stride of STRIDES) {
    const poses = now.poses.map(({ x, y, heading }, vertex) => ({
      x: x + stride * change(vertex, 0),
      y: y + stride * change(vertex, 1),
      heading: wrapAngle(heading + stride * change(vertex, 2)),
    }));
    const chi2 = chi2Of(graph, poses);
    if (chi2 <= now.chi2) return { poses, chi2 };
  }
  return undefined;
}

function linearise(edge: Edge, poses: readonly Pose[]): Term {
  const [from, to] = [poses[edge.from] as Pose, poses[edge.to] as Pose];
  const [cos, sin] = [Math.cos(from.heading + edge.move.heading), Math.sin(from.heading + edge.move.heading)];
  const [east, north] = [to.x - from.x, to.y - from.y];
  return {
    error: errorOf(edge, poses),
    weights: edge.information,
    byFrom: [-cos, -sin, cos * north - sin * east, sin, -cos, -cos * east - sin * north, 0, 0, -1],
    byTo: [cos, sin, 0, -sin, cos, 0, 0, 0, 1],
  };
}

/** Radians. Two solutions whose headings are all nearer than this count the same whole turns round every loop. */
const SAME = 1e-3;
/** An edge that says nothing of its turn still gets this weight. */
const LEAST_WEIGHT = 1e-6;

const weightOf = ({ information }: Edge): number => Math.max(information[8] as number, LEAST_WEIGHT);

/**
 * Poses whose headings best fit the measured turns. That is linear once it is known how many whole turns each loop
 * makes, which three first guesses settle. Where they differ, each one's answer is given.
 */
function solveRotations(graph: PoseGraph, elimination: Elimination): Pose[][] {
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
