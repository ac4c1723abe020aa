import type { RunEvent } from '../../core/kernel/event-log.ts';
import { brokenInWords, type Finding, isTold, missedInWords, stuckInWords } from './findings.ts';
import { loadTeam, type Team, type TeamSource } from './load-team.ts';
import { RealTeam } from './real-team.ts';
import { RuleSearch } from './rules.ts';
import type { Search, Stride } from './search.ts';
import type { Parcel, RobotStatus, Step } from './step.ts';
import type { TeamGraph } from './team-graph.ts';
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
  readonly row: Int32Array;
  readonly strides: readonly Stride[];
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
  finding: Pick<Finding, 'kind' | 'steps' | 'goal' | 'rule'>,
  options: VerifyOptions = {},
): Promise<TraceResult> {
  const team = await loadTeam(source, options);
  return replayIn(team, searchTeam(team, options), finding);
}

export async function replayIn(
  team: Team,
  whole: Search,
  { kind, steps, goal, rule }: Pick<Finding, 'kind' | 'steps' | 'goal' | 'rule'>,
): Promise<TraceResult> {
  if (kind === 'unreachable') throw new TypeError('A state that cannot be reached has no trace to replay.');
  const search = goal === undefined ? whole : whole.goals.get(goal);
  if (!search) throw new Error(`The mission has no goal "${goal}".`);
  const { graph } = search;
  const isAboutWayOut = kind === 'stuck' || goal !== undefined;
  const ruleSearch = kind === 'rule' ? ruleSearchOf(team, search, rule) : undefined;
  const faultOf = ({ row, strides }: Walk): string | undefined => {
    if (ruleSearch) return ruleSearch.breachAlong(strides);
    if (isAboutWayOut && !search.waysFrom(row).isStuck(0)) return undefined;
    if (isAboutWayOut) return goal === undefined ? stuckInWords(team, search, row) : missedInWords(graph, row, goal);
    const broken = (at: Int32Array) => search.property.invariants.filter(({ holds }) => !graph.holds(holds, at));
    return strides.flatMap(({ after }) => broken(after).map(({ name }) => brokenInWords(graph, after, name))).at(-1);
  };
  const walks = walksOf(search, steps);
  const walk = (walks.length > 1 && walks.find(faultOf)) || walks[0];
  if (!walk) throw new Error(`The trace cannot start. ${causesOf(search).join(' ')}`);
  const fault = faultOf(walk);
  const wayOut = fault === undefined && isAboutWayOut ? wayOutOf(search, walk.row) : [];

  const real = new RealTeam(team, graph);
  for (const stride of [...walk.strides, ...wayOut]) await drive(real, graph, stride);
  return { fault, followed: walk.strides.filter(isTold).length, events: real.events };
}

function ruleSearchOf({ plan }: Team, search: Search, name: string | undefined): RuleSearch {
  const rule = plan.claims?.rules.find((one) => one.name === name);
  const causes = causesOf(search);
  if (!rule) throw new Error(`The mission has no rule "${name}".`);
  if (causes.length > 0) throw new Error(`It cannot tell whether the rule holds. ${causes.join(' ')}`);
  return new RuleSearch(search, rule);
}

const isSame = (a: Step, b: Step): boolean => JSON.stringify(a) === JSON.stringify(b);
/** A step that a test has kept still counts if the mission now asks other questions in it. */
const isAlike = (a: Step, b: Step): boolean => isSame({ ...a, ...UNSAID }, { ...b, ...UNSAID });
const UNSAID = { id: undefined, choices: undefined, isSurplus: undefined } as object;

/** The ways through the team's states that these steps can take. There are several only if a copy of a message makes way. */
function walksOf({ graph, property }: Search, steps: readonly Step[]): Walk[] {
  const starts = graph.starts().map(({ row, effects }) => ({
    row,
    strides: effects.map((effect): Stride => ({ before: undefined, after: row, effect })),
  }));
  const openings = steps.filter(({ kind }) => kind === 'start');
  const fitting = starts.filter(({ strides }) =>
    openings.every((step) => strides.some(({ effect }) => isSame(effect.step, step))),
  );
  let walks: Walk[] = fitting.length > 0 ? fitting : starts;
  for (const step of steps) {
    const all: (Walk & { step: Step })[] = [];
    for (const { row: before, strides } of walks.filter(({ row }) => !(property.endsAtGoal && property.isGoal(row))))
      graph.expand(before, (next, effect) => {
        if (!next || !isAlike(effect.step, step) || !property.allows(before, effect, next)) return;
        const after = next.slice();
        all.push({ row: after, strides: [...strides, { before, after, effect }], step: effect.step });
      });
    const exact = all.filter((walk) => isSame(walk.step, step));
    if (all.length > 0)
      walks = [...new Map((exact.length > 0 ? exact : all).map((walk) => [walk.row.join(), walk])).values()];
  }
  return walks;
}

function wayOutOf(search: Search, row: Int32Array): Stride[] {
  const ways = search.waysFrom(row);
  if (ways.nearestGoal === undefined)
    throw new Error(`It cannot tell whether the team is stuck. ${causesOf(ways).join(' ')}`);
  return ways.pathTo(ways.nearestGoal);
}

async function drive(real: RealTeam, graph: TeamGraph, { after, effect: { step, sent } }: Stride): Promise<void> {
  const inWords = (robotStatus: RobotStatus, parcels: readonly Parcel[]): string =>
    `${statusInWords(step.robot, robotStatus)} ${JSON.stringify([[...robotStatus.names].sort(), parcels])}`;
  const result = await real.take(step);
  const expected = inWords(graph.local(after, graph.indexOf.get(step.robot) as number), sent);
  const found = result ? inWords(result.robotStatus, result.sent) : 'the step cannot happen';
  if (found !== expected)
    throw new Error(`The runtime differs from the search at ${JSON.stringify(step)}: ${found}, and not ${expected}.`);
}
