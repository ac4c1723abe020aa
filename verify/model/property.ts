import type { Assumption, Claims, Goal } from '../../language/claims.ts';
import { happeningOf, hasEnded, type RobotStatus } from './step.ts';
import type { Effect, TeamGraph } from './team-graph.ts';

/** What a search looks for, and which steps it takes. */
export interface Property {
  readonly invariants: Claims['invariants'];
  /** Whether what comes after the goal is left unexplored. */
  readonly endsAtGoal: boolean;
  isGoal(row: Int32Array): boolean;
  /** Whether a step can happen. `from` is absent for the start, and `to` where the model cannot follow. */
  allows(from: Int32Array | undefined, effect: Effect, to: Int32Array | undefined): boolean;
  /** Whether a step can be part of a way to the goal. */
  countsOn(from: Int32Array, effect: Effect): boolean;
}

function isEveryRobot(graph: TeamGraph, row: Int32Array, test: (robotStatus: RobotStatus) => boolean): boolean {
  for (let robot = 0; robot < graph.robots.length; robot++) if (!test(graph.local(row, robot))) return false;
  return true;
}

/** That the team can always finish, or get home. */
export function canFinish(graph: TeamGraph, claims: Claims | undefined): Property {
  const home = claims?.home;
  return {
    invariants: claims?.invariants ?? [],
    endsAtGoal: false,
    isGoal: (row) => (home ? graph.holds(home, row) : isEveryRobot(graph, row, hasEnded)),
    allows: () => true,
    // A fault is no way to finish, or a robot that runs any skill could never be stuck.
    countsOn: (_, { isFault }) => !isFault,
  };
}

const hasSucceeded = ({ ending }: RobotStatus): boolean => ending === 'success';
const isTrying = ({ ending, isFaulty }: RobotStatus): boolean => ending !== 'failure' && !isFaulty;

/** That the team can always still reach a goal, by and after steps in which no robot gives up or breaks off. */
export function canReachGoal(graph: TeamGraph, { reach, assuming, evenIf }: Goal): Property {
  const isGoal = (row: Int32Array) => (reach ? graph.holds(reach, row) : isEveryRobot(graph, row, hasSucceeded));
  const barring = (assumptions: readonly Assumption[], from: Int32Array, { step }: Effect) =>
    assumptions.find(
      ({ never, unless }) =>
        step.kind !== 'lost' &&
        never.some(({ robot, name }) => robot === step.robot && name === happeningOf(step)) &&
        !(unless && graph.holds(unless, from)),
    );
  return {
    invariants: [],
    endsAtGoal: true,
    isGoal,
    allows(from, effect, to) {
      const assumption = from && barring(assuming, from, effect);
      if (assumption) graph.used.add(assumption);
      return !assumption && (!to || isEveryRobot(graph, to, isTrying) || isGoal(to));
    },
    countsOn: (from, effect) => !barring(evenIf, from, effect),
  };
}
