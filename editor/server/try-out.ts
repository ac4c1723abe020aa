import { basename } from 'node:path';
import type { MissionDescription } from '../../core/contracts/description.ts';
import { InputError } from '../../core/files/problem.ts';
import type { RunEvent } from '../../core/kernel/event-log.ts';
import { readSourceFile } from '../../language/source-file.ts';
import { describePlan } from '../../runtime/describe-plan.ts';
import { startMission } from '../../runtime/start-mission.ts';
import { loadTeam } from '../../verify/model/load-team.ts';
import { replayIn } from '../../verify/model/replay-trace.ts';
import { searchTeam, verdictOf } from '../../verify/model/verify-team.ts';
import { openSetup, type Setup } from '../../verify/setup.ts';
import { runTrials } from '../../verify/trials.ts';
import type { OutcomeItem, TryResult, Way } from '../protocol.ts';
import { FailureLocator } from './failure-locator.ts';

const TRIALS = 20;

/** What the inspector can show of an item: the run of a seed, or a finding's trace. */
export type Evidence =
  | { readonly seed: number }
  | { readonly description: MissionDescription; readonly reason: string; readonly events: readonly RunEvent[] };

interface Tried extends TryResult {
  /** One for each item. */
  readonly evidence: readonly (Evidence | undefined)[];
}

/** No rig is ever given, so nothing real moves. The leaves that only a bare tree's own project defines succeed at once. */
const setupOf = (file: string): Setup => ({ mission: file, ...(readSourceFile(file).tree && { stubs: {} }) });

export function tryOut({ file, way, seed }: { file: string; way: Way; seed: number }): Promise<Tried> {
  return { run, trials, verify }[way](file, seed).catch(refused);
}

/** Each mistake that keeps the mission from starting leads to its node. */
function refused(error: unknown): Tried {
  if (!(error instanceof InputError)) throw error;
  const items = error.problems
    .filter(({ severity }) => severity === 'error')
    .map(({ message, file, line, column }) => {
      const lead = { label: `${basename(file)}:${line}`, place: { file, line, column } };
      return { message, details: [], leads: [lead], canInspect: false };
    });
  return { isOk: false, summary: 'It cannot start.', items, evidence: [] };
}

async function simulate(file: string, seed: number, record?: string) {
  const setup = setupOf(file);
  const started = startMission(await openSetup(setup), { seed, record }, { stubs: setup.stubs });
  const locator = new FailureLocator(describePlan(started.plan));
  started.events.subscribe((event) => locator.hear(event));
  const result = await started.done;
  return { ...result, leads: result.status === 'success' ? [] : locator.leads(result.reason) };
}

/** A run is a function of its files and its seed, so it is recorded only when someone asks to see it. */
export async function record({ file, seed, path }: { file: string; seed: number; path: string }): Promise<void> {
  await simulate(file, seed, path);
}

async function run(file: string, seed: number): Promise<Tried> {
  const { status, reason, seconds, metrics, leads } = await simulate(file, seed);
  const isOk = status === 'success';
  const details = Object.entries(metrics).map(([name, value]) => `${name}: ${Number(value.toPrecision(4))}`);
  return {
    isOk,
    summary: `${isOk ? 'Succeeded' : 'Did not succeed'} after ${seconds.toFixed(1)} s, in simulation.`,
    items: [{ message: reason ?? `Seed ${seed}`, details, leads, canInspect: true }],
    evidence: [{ seed }],
  };
}

async function trials(file: string, firstSeed: number): Promise<Tried> {
  (await openSetup(setupOf(file))).plan({ seed: firstSeed });
  const { successes, failures } = await runTrials(setupOf(file), { runs: TRIALS, firstSeed });
  const evidence = failures.map(({ seeds: [seed = firstSeed] }) => ({ seed }));
  const items: OutcomeItem[] = [];
  for (const { reason, seeds } of failures) {
    const { leads } = await simulate(file, seeds[0] as number);
    items.push({ message: reason, details: [`Seeds: ${seeds.join(', ')}`], leads, canInspect: true });
  }
  return {
    isOk: successes === TRIALS,
    summary: `${successes} of ${TRIALS} simulated runs succeeded.`,
    items,
    evidence,
  };
}

async function verify(file: string, seed: number): Promise<Tried> {
  const team = await loadTeam([file], { seed });
  const search = searchTeam(team, { seed });
  const { ok, complete, states, findings, causes, assumptions } = verdictOf(team, search);
  const description = describePlan(team.plan);
  const [items, evidence]: [OutcomeItem[], (Evidence | undefined)[]] = [[], []];
  for (const finding of findings) {
    const { kind, message, trace, fix } = finding;
    const events = kind === 'unreachable' ? undefined : (await replayIn(team, search, finding)).events;
    const locator = new FailureLocator(description);
    for (const event of events ?? []) locator.hear(event);
    const details = [...trace, ...(fix ? [`Likely fix: ${fix}`] : [])];
    items.push({ message, details, leads: locator.leads(message), canInspect: events !== undefined });
    evidence.push(events && { description, reason: message, events });
  }
  for (const [message, details] of [
    ['Incomplete, because:', causes],
    ['Assumed:', assumptions],
  ] as const)
    if (details.length > 0) items.push({ message, details, leads: [], canInspect: false });
  const tally = findings.length === 1 ? '1 finding' : `${findings.length || 'No'} findings`;
  return {
    isOk: ok,
    summary: `${tally} in ${complete ? 'all' : 'an incomplete search of'} ${states} states.`,
    items,
    evidence,
  };
}
