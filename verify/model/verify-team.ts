import type { Problem } from '../../core/files/problem.ts';
import type { Assumption } from '../../language/claims.ts';
import type { Variation } from '../../language/params.ts';
import { type Finding, goalFindings, invariantFindings, stuckFindings, unreachableFindings } from './findings.ts';
import { loadTeam, type Team, type TeamSource } from './load-team.ts';
import { canFinish, canReachGoal } from './property.ts';
import { Search } from './search.ts';
import { type LinkKind, TeamGraph } from './team-graph.ts';
import { listed } from './words.ts';

/**
 * What `verifyTeam` explores, and for how long.
 *
 * @example
 * await verifyTeam('mission.yaml', { link: 'reliable', maxSeconds: 10 });
 */
export interface VerifyOptions extends Variation {
  /** By default `lossy`. */
  readonly link?: LinkKind | undefined;
  /** The search ends, incomplete, past so many of the team's states. By default 2,000,000. */
  readonly maxStates?: number | undefined;
  /** The same, in seconds of the wall clock. By default 120. */
  readonly maxSeconds?: number | undefined;
}

/**
 * What `verifyTeam` has found.
 *
 * @example
 * const { ok, findings }: Verdict = await verifyTeam('mission.yaml');
 */
export interface Verdict {
  /** Complete, with no findings. */
  readonly ok: boolean;
  /** Whether every state that the team can reach has been explored. */
  readonly complete: boolean;
  readonly states: number;
  readonly findings: readonly Finding[];
  /** Why it is not complete. */
  readonly causes: readonly string[];
  /** What the verdict rests on, beside the rules of the search. */
  readonly assumptions: readonly string[];
  /** What `check` would warn of. */
  readonly warnings: readonly Problem[];
}

/**
 * Explores every interleaving of a team's machines and trees. Rejects with an `InputError` if a file has a mistake.
 *
 * @example
 * const { ok, findings } = await verifyTeam(['courier.yaml', 'desk.yaml'], { link: 'reliable' });
 */
export async function verifyTeam(source: TeamSource, options: VerifyOptions = {}): Promise<Verdict> {
  const team = await loadTeam(source, options);
  return verdictOf(team, searchTeam(team, options));
}

export function searchTeam(team: Team, options: VerifyOptions): Search {
  const { link = 'lossy', maxStates = 2_000_000, maxSeconds = 120 } = options;
  if (link !== 'lossy' && link !== 'reliable') throw new TypeError(`link is "reliable" or "lossy", not "${link}".`);
  if (!(maxStates > 0 && maxSeconds > 0)) throw new RangeError('maxStates and maxSeconds must be above zero.');
  const { claims } = team.plan;
  const [graph, budget] = [new TeamGraph(team, link), { maxStates, deadline: performance.now() + maxSeconds * 1000 }];
  const search = new Search(graph, canFinish(graph, claims), budget);
  for (const goal of claims?.goals ?? [])
    search.goals.set(goal.name, new Search(graph, canReachGoal(graph, goal), budget));
  return search;
}

export function causesOf(search: Search): string[] {
  const { graph, goals } = search;
  const spent = [search, ...goals.values()].find(({ spent }) => spent)?.spent;
  const budget = { maxStates: 'states ran out. Raise --max-states', deadline: 'time ran out. Raise --max-seconds' };
  const incomplete = graph.robots.flatMap(({ logic }) => [...logic.notes.incomplete]);
  return [...incomplete, ...(spent ? [`The budget of ${budget[spent]}`] : [])].map((cause) => `${cause}.`);
}

export function verdictOf({ plan }: Team, search: Search): Verdict {
  const { graph, store } = search;
  const causes = causesOf(search);
  const complete = causes.length === 0;
  const findings = [
    ...stuckFindings(search, Boolean(plan.claims?.home)),
    ...invariantFindings(search),
    ...goalFindings(search),
    ...(complete ? graph.robots.flatMap(unreachableFindings) : []),
  ];
  const used = (all: readonly Assumption[] = []) => all.filter((one) => graph.used.has(one)).map(({ name }) => name);
  const assumptions = [
    ...used(plan.claims?.assumptions),
    ...(plan.claims?.goals ?? []).flatMap((goal) => used(goal.assuming).map((name) => `for "${goal.name}": ${name}`)),
    ...(Object.keys(plan.params).length > 0 ? [`the params are those of seed ${plan.seed}`] : []),
    ...graph.robots.flatMap(({ logic: { name, environment, notes } }) => {
      const events = listed(new Set(environment.events.map(({ event }) => `"${event}"`)));
      return [...(events ? [`${name}: no teammate sends ${events}, so the environment may`] : []), ...notes.assumed];
    }),
  ];
  const { warnings } = plan;
  return {
    ok: complete && findings.length === 0,
    complete,
    states: store.size,
    findings,
    causes,
    assumptions,
    warnings,
  };
}
