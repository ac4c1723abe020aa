import { PEER_LOST } from '../../core/contracts/talk.ts';
import type { Assumption, Claims, Goal } from '../../language/claims.ts';
import type { Effect } from './effects.ts';
import type { Team } from './load-team.ts';
import { happeningOf, hasEnded, type RobotStatus } from './step.ts';
import type { TeamGraph } from './team-graph.ts';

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
  /** Whether either of those may hang on the rest of the team. */
  minds(effect: Effect): boolean;
  /** For a step that it does not mind: whether both say yes, if it takes its robot to `to`. */
  isWayOn(effect: Effect, to: RobotStatus): boolean;
}

function isEveryRobot(graph: TeamGraph, row: Int32Array, test: (robotStatus: RobotStatus) => boolean): boolean {
  for (let robot = 0; robot < graph.robots.length; robot++) if (!test(graph.local(row, robot))) return false;
  return true;
}

/** That the team can always finish, or get home. A lone machine that has no end must only never come to a dead end. */
export function canFinish(graph: TeamGraph, { plan: { claims }, isEndless }: Team): Property {
  const home = claims?.home;
  const isAlive = (row: Int32Array): boolean => graph.local(row, 0).control.hasTransitions;
  const losesLivePeer = (row: Int32Array, { step }: Effect): boolean =>
    step.kind === 'peer' &&
    step.event === PEER_LOST &&
    graph.indexOf.has(step.from) &&
    !graph.local(row, graph.indexOf.get(step.from) as number).ending;
  return {
    invariants: claims?.invariants ?? [],
    endsAtGoal: false,
    isGoal: (row) =>
      home ? graph.holds(home, row) : isEveryRobot(graph, row, hasEnded) || (isEndless && isAlive(row)),
    allows: () => true,
    // A fault is no way to finish, or a robot that runs any skill could never be stuck. Nor is a broken link.
    countsOn: (row, effect) => !effect.isFault && !losesLivePeer(row, effect),
    minds: () => false,
    isWayOn: ({ isFault }) => !isFault,
  };
}

const hasSucceeded = ({ ending }: RobotStatus): boolean => ending === 'success';
const isTrying = ({ ending, isFaulty }: RobotStatus): boolean => ending !== 'failure' && !isFaulty;

/** That the team can always still reach a goal, by and after steps in which no robot gives up or breaks off. */
export function canReachGoal(graph: TeamGraph, { reach, assuming, evenIf }: Goal): Property {
  const isGoal = (row: Int32Array) => (reach ? graph.holds(reach, row) : isEveryRobot(graph, row, hasSucceeded));
  const isAbout = ({ never }: Assumption, { step }: Effect): boolean =>
    step.kind !== 'lost' && never.some(({ robot, name }) => robot === step.robot && name === happeningOf(step));
  const barring = (assumptions: readonly Assumption[], from: Int32Array, effect: Effect) =>
    assumptions.find((one) => isAbout(one, effect) && !(one.unless && graph.holds(one.unless, from)));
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
    minds: (effect) => [...assuming, ...evenIf].some((one) => isAbout(one, effect)),
    isWayOn: (_, to) => isTrying(to),
  };
}

/** Only the ways that could lead to the goal, and no farther. */
export const waysOut = (property: Property): Property => ({
  ...property,
  invariants: [],
  endsAtGoal: true,
  allows: (from, effect, to) => property.allows(from, effect, to) && (!from || property.countsOn(from, effect)),
});
