import { idOfState } from '../../language/inventory.ts';
import { statesOf } from '../../machines/state-graph.ts';
import type { RobotGraph } from './robot-graph.ts';
import type { Edge, Search } from './search.ts';
import { hasEnded, type Step } from './step.ts';
import { listed, statusInWords, stepInWords } from './words.ts';

/**
 * Something that is wrong with a team.
 *
 * @example
 * const story = ({ message, trace }: Finding) => [message, ...trace].join('\n');
 */
export interface Finding {
  readonly kind: 'stuck' | 'unreachable' | 'invariant';
  readonly message: string;
  /** A shortest way to it, a sentence for each step. It is empty for a state that cannot be reached. */
  readonly trace: readonly string[];
  /** The same steps as data, for `replayTrace`. */
  readonly steps: readonly Step[];
  /** For an `invariant` finding about one of the mission's goals, its name. */
  readonly goal?: string;
}

/** One fault makes many states stuck. Only the nearest few that differ in where the robots are make a finding. */
const MOST_STUCK = 3;

export function stuckFindings(search: Search, hasHome: boolean): Finding[] {
  const found = new Map<string, number>();
  for (let state = 0; state < search.store.size && found.size < MOST_STUCK; state++) {
    const where = search.isPointOfNoReturn(state) ? teamInWords(search, state) : undefined;
    if (where !== undefined && !found.has(where)) found.set(where, state);
  }
  return [...found.values()].map((state) => ({
    kind: 'stuck',
    message: stuckInWords(search, state, hasHome),
    ...traceTo(search, state),
  }));
}

export function stuckInWords(search: Search, state: number, hasHome: boolean): string {
  const { graph, store } = search;
  const never = new Set(graph.robots.keys());
  const row = new Int32Array(graph.width);
  search.futureOf(state, (later) => {
    store.read(later, row);
    for (const robot of never) if (hasEnded(graph.local(row, robot))) never.delete(robot);
    return hasHome || never.size === 0;
  });
  const who = listed([...never].map((robot) => graph.robots[robot]?.logic.name as string));
  const what = hasHome
    ? 'The team can never get home'
    : who
      ? `${who} can never finish`
      : 'The robots can never all finish';
  const hint = !hasHome && search.starts.has(state) ? ' That is the start. A mission with no end needs a "home".' : '';
  return `${what} once ${teamInWords(search, state)}.${hint}`;
}

export const brokenInWords = (search: Search, state: number, name: string): string =>
  `"${name}" does not hold when ${teamInWords(search, state)}.`;

export function invariantFindings(search: Search): Finding[] {
  return [...search.broken].map(([name, state]) => ({
    kind: 'invariant',
    message: brokenInWords(search, state, name),
    ...traceTo(search, state),
  }));
}

export const missedInWords = (search: Search, state: number, goal: string): string =>
  `"${goal}" does not hold: the goal is out of reach once ${teamInWords(search, state)}.`;

/** For each goal, the nearest state from which it cannot be reached. */
export function goalFindings({ goals }: Search): Finding[] {
  return [...goals].flatMap(([goal, search]): Finding[] => {
    for (let state = 0; state < search.store.size; state++)
      if (search.isStuck(state))
        return [{ kind: 'invariant', message: missedInWords(search, state, goal), ...traceTo(search, state), goal }];
    return [];
  });
}

/** The outermost states that the search has never entered. */
export function unreachableFindings({ logic, entered }: RobotGraph): Finding[] {
  const messages = logic.environment.inventory.machines.flatMap(({ name, config }) => {
    const seen = entered.get(name);
    if (!seen) return [`${logic.name} can never start the machine "${name}".`];
    const isMissed = (state: Parameters<typeof idOfState>[0]): boolean =>
      state.path.length > 0 && state.value.type !== 'history' && !seen.has(idOfState(state));
    return statesOf(config)
      .filter((state) => isMissed(state) && !isMissed({ value: {}, path: state.path.slice(0, -2) }))
      .map(
        (state) =>
          `${logic.name} can never reach the state "${idOfState(state)}"${name === logic.name ? '' : ` of ${name}`}.`,
      );
  });
  return messages.map((message) => ({ kind: 'unreachable', message, trace: [], steps: [] }));
}

function teamInWords({ graph, store }: Search, state: number): string {
  const row = store.read(state);
  return listed(graph.robots.map(({ logic }, robot) => statusInWords(logic.name, graph.local(row, robot))));
}

function traceTo(search: Search, state: number): Pick<Finding, 'trace' | 'steps'> {
  // A start is a step only where it could have gone another way.
  const edges = search.pathTo(state).filter(({ from, effect }) => from !== undefined || effect.step.choices);
  return { trace: edges.map((edge) => edgeInWords(search, edge)), steps: edges.map(({ effect }) => effect.step) };
}

function edgeInWords({ graph, store }: Search, { from, to, effect }: Edge): string {
  const robot = graph.robots.findIndex(({ logic }) => logic.name === effect.step.robot);
  const before = from === undefined ? undefined : graph.local(store.read(from), robot);
  return stepInWords(effect.step, before, graph.local(store.read(to), robot), effect.sent);
}
