import type { Situation } from '../../language/claims.ts';
import { withoutUnknowns } from './data/unknown.ts';
import { fixFor } from './fixes.ts';
import type { Team } from './load-team.ts';
import { Names } from './names.ts';
import type { Search, Stride } from './search.ts';
import { hasEnded, type Step } from './step.ts';
import type { TeamGraph } from './team-graph.ts';
import { listed, statusInWords, stepInWords } from './words.ts';

/**
 * Something that is wrong with a team.
 *
 * @example
 * const story = ({ message, trace }: Finding) => [message, ...trace].join('\n');
 */
export interface Finding {
  readonly kind: 'stuck' | 'unreachable' | 'invariant' | 'rule';
  readonly message: string;
  /** What is likely to mend it. */
  readonly fix?: string;
  /** A way to it, a sentence for each step. It is empty for a state that cannot be reached. */
  readonly trace: readonly string[];
  /** The same steps as data, for `replayTrace`. */
  readonly steps: readonly Step[];
  /** For an `invariant` finding about one of the mission's goals, its name. */
  readonly goal?: string;
  /** For a `rule` finding, the rule's name. */
  readonly rule?: string;
  /** If the last steps repeat for ever, the index of the first of them. */
  readonly loop?: number;
}

/** One fault makes many states stuck. Only the nearest few that differ in where the robots are make a finding. */
const MOST_STUCK = 3;
/** So many states are looked at to tell which robots can never finish. */
const MOST_FUTURE = 50_000;

export function stuckFindings(team: Team, search: Search): Finding[] {
  const { graph, store, reductions } = search;
  const like = new Names(reductions.like ?? []);
  const found = new Map<string, number>();
  for (let state = 0; state < store.size && found.size < MOST_STUCK; state++) {
    if (!search.isPointOfNoReturn(state)) continue;
    const where = robotsInWords(graph, store.read(state)).map((words) => like.replace(words, () => ''));
    if (!found.has(where.sort().join())) found.set(where.join(), state);
  }
  return [...found.values()].map((state) => ({
    kind: 'stuck',
    message: stuckInWords(team, search, store.read(state)),
    ...storyOf(search, state, 'stuck'),
  }));
}

export function stuckInWords({ plan, isEndless }: Team, search: Search, row: Int32Array): string {
  const { graph } = search;
  const once = `once ${teamInWords(graph, row)}.`;
  if (plan.claims?.home) return `The team can never get home ${once}`;
  if (isEndless) return `${plan.name} can never go on ${once}`;
  const future = search.waysFrom(row, MOST_FUTURE, []);
  const { store, spent } = future;
  const never = new Set(spent ? [] : graph.robots.keys());
  for (let state = 0; state < store.size && never.size > 0; state++)
    for (const robot of never) if (hasEnded(graph.local(store.read(state), robot))) never.delete(robot);
  const who = listed([...never].map((robot) => graph.robots[robot]?.logic.name as string));
  const isStart = [...search.starts.keys()].some((state) => search.store.read(state).join() === row.join());
  const hint = isStart ? ` That is the start.${outlookOf(future)}` : '';
  return `${who ? `${who} can never finish` : 'The robots can never all finish'} ${once}${hint}`;
}

/** A team that is stuck from its start has no trace, so this tells where it comes to a halt. */
function outlookOf(future: Search): string {
  const { graph, store, spent } = future;
  const isAtRest = (state: number): boolean =>
    future.edgesFrom(state).every(({ effect: { step } }) => step.kind === 'peer') &&
    // A loop of one state has no step.
    graph.robots.every((_, robot) =>
      graph.local(store.read(state), robot).moves.every(({ kind }) => kind !== 'timer' && kind !== 'succeeds'),
    );
  for (let state = 0; state < store.size && !spent; state++)
    if (isAtRest(state))
      return state === 0 ? '' : ` Nothing more happens once ${teamInWords(graph, store.read(state))}.`;
  return ' A mission with no end needs a "home".';
}

export const brokenInWords = (graph: TeamGraph, row: Int32Array, name: string): string =>
  `"${name}" does not hold when ${teamInWords(graph, row)}.`;

export function invariantFindings(search: Search): Finding[] {
  return [...search.broken].map(([name, state]) => ({
    kind: 'invariant',
    message: brokenInWords(search.graph, search.store.read(state), name),
    ...storyOf(search, state, search.property.invariants.find((one) => one.name === name)?.holds as Situation),
  }));
}

export const missedInWords = (graph: TeamGraph, row: Int32Array, goal: string): string =>
  `"${goal}" does not hold: the goal is out of reach once ${teamInWords(graph, row)}.`;

/** For each goal, the nearest state from which it cannot be reached. */
export function goalFindings({ goals }: Search): Finding[] {
  return [...goals].flatMap(([goal, search]): Finding[] => {
    const { graph, store } = search;
    for (let state = 0; state < store.size; state++)
      if (search.isStuck(state)) {
        const message = missedInWords(graph, store.read(state), goal);
        return [{ kind: 'invariant', message, ...storyOf(search, state, 'goal'), goal }];
      }
    return [];
  });
}

const robotsInWords = (graph: TeamGraph, row: Int32Array): string[] =>
  graph.robots.map(({ logic }, robot) => statusInWords(logic.name, graph.local(row, robot)));

export const teamInWords = (graph: TeamGraph, row: Int32Array): string => listed(robotsInWords(graph, row));

function storyOf(
  search: Search,
  state: number,
  about: Parameters<typeof fixFor>[0],
): Pick<Finding, 'fix' | 'trace' | 'steps'> {
  const path = search.pathTo(state);
  return { fix: fixFor(about, search.graph, path), ...traceOf(search.graph, path) };
}

/** A start is a step only where it could have gone another way. */
export const isTold = ({ before, effect }: Stride): boolean =>
  before !== undefined || effect.step.choices !== undefined;

export function traceOf(graph: TeamGraph, strides: readonly Stride[]): Pick<Finding, 'trace' | 'steps'> {
  const told = strides.filter(isTold);
  const trace = told.map(({ before, after, effect: { step, sent } }) => {
    const robot = graph.indexOf.get(step.robot) as number;
    return withoutUnknowns(stepInWords(step, before && graph.local(before, robot), graph.local(after, robot), sent));
  });
  return { trace, steps: told.map(({ effect }) => effect.step) };
}
