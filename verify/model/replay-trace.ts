import type { RunEvent } from '../../core/kernel/event-log.ts';
import { brokenInWords, type Finding, missedInWords, stuckInWords } from './findings.ts';
import { loadTeam, type Team, type TeamSource } from './load-team.ts';
import { RealTeam } from './real-team.ts';
import type { Edge, Search } from './search.ts';
import type { Parcel, RobotStatus, Step } from './step.ts';
import { causesOf, searchTeam, type VerifyOptions } from './verify-team.ts';
import { statusInWords } from './words.ts';

/**
 * What became of a trace on the runtime.
 *
 * @example
 * const { fault }: TraceResult = await replayTrace('mission.yaml', finding);
 */
export interface TraceResult {
  /** What is wrong along it or at its end, in words. Absent if nothing is. */
  readonly fault: string | undefined;
  /** How many of its steps could happen. One that no longer can is passed over. */
  readonly followed: number;
  /** The run's log. An event's time is the number of its step. */
  readonly events: readonly RunEvent[];
}

interface Walk {
  readonly state: number;
  readonly edges: readonly Edge[];
}

/**
 * Drives real actors and trees along a finding's steps, and tells whether its fault is still there. If the team is
 * not stuck after them, it is driven on to its end, home or goal. Rejects if the runtime does not do what the search said.
 *
 * @example
 * const [finding] = (await verifyTeam('mission.yaml')).findings;
 * expect((await replayTrace('mission.yaml', finding)).fault).toBeUndefined();
 */
export async function replayTrace(
  source: TeamSource,
  finding: Pick<Finding, 'kind' | 'steps' | 'goal'>,
  options: VerifyOptions = {},
): Promise<TraceResult> {
  const team = await loadTeam(source, options);
  return replayIn(team, searchTeam(team, options), finding);
}

export async function replayIn(
  team: Team,
  whole: Search,
  { kind, steps, goal }: Pick<Finding, 'kind' | 'steps' | 'goal'>,
): Promise<TraceResult> {
  if (kind === 'unreachable') throw new TypeError('A state that cannot be reached has no trace to replay.');
  const search = goal === undefined ? whole : whole.goals.get(goal);
  if (!search) throw new Error(`The mission has no goal "${goal}".`);
  const { invariants = [], home } = team.plan.claims ?? {};
  const faultOf = ({ state, edges }: Walk): string | undefined => {
    if (goal !== undefined) return search.isStuck(state) ? missedInWords(search, state, goal) : undefined;
    if (kind === 'stuck') return search.isStuck(state) ? stuckInWords(search, state, Boolean(home)) : undefined;
    const passed = edges.map(({ to }) => ({ to, row: search.store.read(to) }));
    return passed
      .flatMap(({ to, row }) =>
        invariants
          .filter(({ holds }) => !search.graph.holds(holds, row))
          .map(({ name }) => brokenInWords(search, to, name)),
      )
      .at(-1);
  };
  const walks = walksOf(search, steps);
  const walk = walks.find(faultOf) ?? walks[0];
  if (!walk) throw new Error(`The trace cannot start. ${causesOf(search).join(' ')}`);
  const fault = faultOf(walk);
  const wayOut = fault === undefined && (kind === 'stuck' || goal !== undefined) ? wayOutOf(search, walk.state) : [];

  const real = new RealTeam(team);
  for (const edge of [...walk.edges, ...wayOut]) await drive(real, search, edge);
  const followed = walk.edges.filter(({ from, effect }) => from !== undefined || effect.step.choices).length;
  return { fault, followed, events: real.events };
}

const isSame = (a: Step, b: Step): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The ways through the team's states that these steps can take. There are several only if copies of a message meet. */
function walksOf(search: Search, steps: readonly Step[]): Walk[] {
  const starts = [...search.starts].map(([state, effects]) => ({
    state,
    edges: effects.map((effect): Edge => ({ from: undefined, to: state, effect })),
  }));
  const openings = steps.filter(({ kind }) => kind === 'start');
  const fitting = starts.filter(({ edges }) =>
    openings.every((step) => edges.some(({ effect }) => isSame(effect.step, step))),
  );
  let walks: Walk[] = fitting.length > 0 ? fitting : starts;
  for (const step of steps) {
    const next = walks.flatMap(({ state, edges }) =>
      search
        .edgesFrom(state)
        .filter(({ effect }) => isSame(effect.step, step))
        .map((edge): [number, Walk] => [edge.to, { state: edge.to, edges: [...edges, edge] }]),
    );
    if (next.length > 0) walks = [...new Map(next).values()];
  }
  return walks;
}

function wayOutOf(search: Search, start: number): Edge[] {
  const isGoal = (state: number): boolean => search.property.isGoal(search.store.read(state));
  const future = search.futureOf(start, isGoal);
  let to = [...future.keys()].find(isGoal);
  if (to === undefined) throw new Error(`It cannot tell whether the team is stuck. ${causesOf(search).join(' ')}`);
  const way: Edge[] = [];
  for (let from = future.get(to) ?? -1; from >= 0; to = from, from = future.get(to) ?? -1)
    way.unshift(search.edgesFrom(from).find((edge) => edge.to === to) as Edge);
  return way;
}

async function drive(real: RealTeam, { graph, store }: Search, { to, effect: { step, sent } }: Edge): Promise<void> {
  const robot = graph.robots.findIndex(({ logic }) => logic.name === step.robot);
  const inWords = (robotStatus: RobotStatus, parcels: readonly Parcel[]): string =>
    `${statusInWords(step.robot, robotStatus)} ${JSON.stringify([[...robotStatus.names].sort(), parcels])}`;
  const result = await real.take(step);
  const expected = inWords(graph.local(store.read(to), robot), sent);
  const found = result ? inWords(result.robotStatus, result.sent) : 'the step cannot happen';
  if (found !== expected)
    throw new Error(`The runtime differs from the search at ${JSON.stringify(step)}: ${found}, and not ${expected}.`);
}
