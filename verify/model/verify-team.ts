import type { Problem } from '../../core/files/problem.ts';
import type { Assumption } from '../../language/claims.ts';
import type { Variation } from '../../language/params.ts';
import { JOB_ORDER } from '../../trees/nodes/team-queue/protocol.ts';
import { explore, spentBy } from './explore.ts';
import { type Finding, goalFindings, invariantFindings, stuckFindings } from './findings.ts';
import { loadTeam, type Team, type TeamSource } from './load-team.ts';
import { assumedFor, RuleSearch } from './rules.ts';
import type { Search } from './search.ts';
import { LINK_KINDS, type LinkKind } from './team-graph.ts';
import { unreachableFindings } from './unreachable.ts';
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
  /** How many copies of a message that a loop resends can be in flight at once. By default 2. */
  readonly copies?: number | undefined;
  /** Whether to use symmetry and partial-order reduction. By default, only a large search does. */
  readonly reduce?: boolean | undefined;
  /** For a tree file with several trees, the one to verify. */
  readonly tree?: string | undefined;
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
  const { link = 'lossy', copies = 2, maxStates = 2_000_000, maxSeconds = 120, reduce } = options;
  if (!LINK_KINDS.includes(link)) throw new TypeError(`link is "reliable", "lossy" or "duplicating", not "${link}".`);
  if (!(maxStates > 0 && maxSeconds > 0 && copies >= 1))
    throw new RangeError('maxStates, maxSeconds and copies must be above zero.');
  return explore(team, { link, copies, reduce, maxStates, deadline: performance.now() + maxSeconds * 1000 });
}

export function causesOf(search: Search): string[] {
  const spent = spentBy(search);
  const budget = { maxStates: 'states ran out. Raise --max-states', deadline: 'time ran out. Raise --max-seconds' };
  const incomplete = search.graph.robots.flatMap(({ logic }) => [...logic.notes.incomplete]);
  return [...incomplete, ...(spent ? [`The budget of ${budget[spent]}`] : [])].map((cause) => `${cause}.`);
}

export function verdictOf(team: Team, search: Search): Verdict {
  const causes = causesOf(search);
  const complete = causes.length === 0;
  const findings = [
    ...stuckFindings(team, search),
    ...invariantFindings(search),
    ...goalFindings(search),
    ...(complete ? (team.plan.claims?.rules ?? []) : []).flatMap((rule) => new RuleSearch(search, rule).find() ?? []),
    ...(complete ? unreachableFindings(search) : []),
  ];
  const [ok, states, { warnings }] = [complete && findings.length === 0, search.store.size, team.plan];
  return { ok, complete, states, findings, causes, assumptions: assumptionsOf(team, search), warnings };
}

function assumptionsOf({ plan, isEndless }: Team, search: Search): string[] {
  const {
    graph,
    reductions: { like },
  } = search;
  const used = (all: readonly Assumption[] = []) => all.filter((one) => graph.used.has(one)).map(({ name }) => name);
  const linkFaults = { reliable: 'neither loses nor duplicates', lossy: 'does not duplicate', duplicating: undefined }[
    graph.link
  ];
  const hasPlain = graph.effects.some(({ hasSentPlain }) => hasSentPlain);
  return [
    ...used(plan.claims?.assumptions),
    ...(plan.claims?.goals ?? []).flatMap((goal) => used(goal.assuming).map((name) => `for "${goal.name}": ${name}`)),
    ...assumedFor(plan.claims?.rules ?? []),
    Object.keys(plan.params).length > 0 && `the params are those of seed ${plan.seed}`,
    isEndless && `${plan.name} has no final state, so it is stuck only in a state with no way out`,
    like &&
      `${listed(like)} can take each other's places, ${spentBy(search) ? 'which is unchecked' : 'as they could in every step that was tried'}`,
    hasPlain && linkFaults && `the link ${linkFaults} plain messages`,
    ...graph.resends.assumptions,
    ...graph.widening.assumptions,
    ...graph.robots.flatMap(({ logic: { name, environment, notes } }) => {
      // A team's queue has an assumption of its own.
      const free = environment.events.filter(({ event }) => event !== JOB_ORDER);
      const events = listed(new Set(free.map(({ event }) => `"${event}"`)));
      return [events && `${name}: no teammate sends ${events}, so the environment may`, ...notes.assumed];
    }),
  ].filter((line) => typeof line === 'string' && line !== '') as string[];
}
