// verify against the real runtime, on random missions. FC_RUNS=2000 FC_SEED=7 tries more of them.
import fc from 'fast-check';
import { startMission } from '../../../index.ts';
import { createInProcessLink } from '../../../links/in-process-link.ts';
import { openSimulatedSite } from '../../../runtime/simulated-site.ts';
import { loadTeam } from '../../../verify/model/load-team.ts';
import { replayIn } from '../../../verify/model/replay-trace.ts';
import { causesOf, searchTeam, verdictOf } from '../../../verify/model/verify-team.ts';
import { missionFrom } from '../../support/checkpoints.ts';
import { anyTeams, missionOf, rightTeams } from './random-missions.ts';

const RUNS = {
  numRuns: Number(process.env.FC_RUNS ?? 24),
  seed: Number(process.env.FC_SEED ?? 1),
};
const SEEDS = [1, 2];
/** Seconds without a change, after which a run has hung. The timers of a random mission are all far shorter. */
const QUIET = 60;

const optionsFor = ({ loss, duplication }) => ({
  link: duplication > 0 ? 'duplicating' : loss > 0 ? 'lossy' : 'reliable',
  maxStates: process.env.FC_RUNS ? 1500 : 300,
});

/** Verifies a mission, with the reductions that a large one would get. Each finding must replay. */
async function verified(mission, link) {
  const team = await loadTeam(mission, {});
  const search = searchTeam(team, { ...optionsFor(link), maxStates: 100_000, reduce: true });
  const verdict = verdictOf(team, search);
  for (const finding of verdict.findings.filter(({ kind }) => kind !== 'unreachable')) {
    const { fault, followed } = await replayIn(team, search, finding);
    expect({ fault, followed }).toEqual({ fault: finding.message, followed: finding.steps.length });
  }
  return verdict;
}

/** All that a condition reads, as text for each robot. */
function viewOf({ reads }, isIn, values) {
  const view = {};
  for (const { robot, name, variable } of reads)
    view[robot] =
      `${view[robot] ?? ''}${variable ? `${name}=${values(robot, name)} ` : isIn(robot, name) ? `${name} ` : ''}`;
  return view;
}

/** A plain search of the mission, with an invariant that always holds and reads everything. Nothing if it is incomplete. */
async function searchedWhole({ data, places, values }, link) {
  const parts = [...new Set([...Object.values(places).flat(), ...values.map((name) => `${name} == 0`)])];
  const watched = await missionFrom({ ...data, invariants: { all: `${parts.join(' or ')} or not ${parts[0]}` } });
  const team = await loadTeam(watched, {});
  const search = searchTeam(team, { ...optionsFor(link), reduce: false });
  if (causesOf(search).length > 0) return undefined;
  return {
    watched,
    search,
    graph: graphOf(search, team.plan.claims.invariants[0].holds),
    readsData: values.length > 0,
  };
}

/** A real run, in which an operator sends `events` now and then. `views` is what its monitor has seen. */
async function runOf(mission, { seed, link, events = [] }) {
  const plan = mission.plan({ seed });
  const views = [];
  const invariants = plan.claims.invariants.map(({ name, holds }) => {
    const spy = (...team) => views.push(viewOf(holds, ...team)) && holds(...team);
    return { name, holds: Object.assign(spy, holds) };
  });
  const site = async (context) => {
    const { queue: clock, log, random } = context;
    const radio = createInProcessLink({ robots: plan.robots.map(({ name }) => name), clock, log, random, ...link });
    return { ...(await openSimulatedSite(context)), link: radio };
  };
  const run = startMission({ plan: () => ({ ...plan, claims: { ...plan.claims, invariants } }) }, {}, { site });
  let [changedAt, sentAt, isOver, seen] = [0, 0, false, undefined];
  run.events.subscribe(({ type, t, status }) => {
    if (['node', 'state'].includes(type) && !isOver) changedAt = t;
    if (type === 'end' && status !== 'success') seen ??= views.length;
    isOver ||= type === 'end';
    if (type !== 'tick' || t < sentAt + 7) return;
    sentAt = t;
    for (const [robot, event] of events) run.send(robot, event, 1);
  });
  // A run that is cut short halts its robots, which is no step of theirs.
  const result = await run.done;
  return {
    ...result,
    views: views.slice(0, seen),
    hasHung: result.status === 'timeout' && result.seconds - changedAt > QUIET,
  };
}

/** The whole graph of a search: each state's view, and its steps. */
function graphOf(search, holds) {
  return Array.from({ length: search.store.size }, (_, state) => {
    let view = {};
    const spy = (...team) => (view = viewOf(holds, ...team));
    search.graph.holds(Object.assign(spy, holds), search.store.read(state));
    return { view: JSON.stringify(view), edges: search.edgesFrom(state) };
  });
}

/**
 * The first view that no path of the graph shows in its turn. A step passes unseen only if it is that of a
 * skill that has ended at once, or an operator's event that has waited in a mailbox.
 */
function firstOffPath(graph, starts, views) {
  const spread = (states, passes) => {
    const reached = new Set(states);
    for (const state of reached) for (const edge of graph[state].edges) if (passes(edge)) reached.add(edge.to);
    return [...reached];
  };
  let states: number[] | undefined;
  for (const [index, view] of views.map((one) => JSON.stringify(one)).entries()) {
    const isShown = (state) => graph[state].view === view;
    const stepped = states ? [...states, ...states.flatMap((state) => graph[state].edges.map(({ to }) => to))] : starts;
    const arrived = spread(stepped, ({ effect: { step } }) => step.kind === 'event' || step.skill === 'chore');
    states = spread(arrived.filter(isShown), ({ to }) => isShown(to));
    if (states.length === 0) return views.slice(0, index + 1);
  }
  return undefined;
}

test('every run is a path of the search, no team that hangs or breaks a property is ok, and every finding replays', async () => {
  const tally = { complete: 0, ok: 0, hung: 0, succeeded: 0, apart: 0, follows: 0, precedes: 0 };
  const property = fc.asyncProperty(anyTeams, async (team) => {
    const parts = missionOf(team);
    // A claim cannot read data that may come from the operator.
    const whole = (await searchedWhole(parts, team.link)) ?? (await searchedWhole({ ...parts, values: [] }, team.link));
    if (!whole) return;
    const { watched, search, graph, readsData } = whole;
    const outside = graph
      .flatMap(({ edges }) => edges.map(({ effect }) => effect.step))
      .filter(({ kind }) => kind === 'event');
    const events = new Map(outside.map(({ robot, event }) => [robot + event, [robot, event]]));

    const [ours, theirs] = ['a', 'b'].map(
      (robot, index) => parts.places[robot][team.picks[index] % parts.places[robot].length],
    );
    const properties = {
      apart: { invariants: { apart: `not (${ours} and (${theirs}${readsData ? ' or b.got == 2' : ''}))` } },
      follows: { invariants: {}, rules: { follows: { whenever: ours, eventually: theirs } } },
      precedes: { invariants: {}, rules: { precedes: { never: ours, before: theirs } } },
    };
    const [name, claims] = Object.entries(properties)[(team.picks[0] + team.picks[1]) % 3];
    const claimed = await missionFrom({ ...parts.data, ...claims });
    const { complete, findings } = await verified(claimed, team.link);
    const isStuck = findings.some(({ kind }) => kind === 'stuck');
    const isBroken = findings.some(({ kind, message }) => kind !== 'unreachable' && message.includes(`"${name}"`));
    expect({ complete, isStuck }).toEqual({ complete: true, isStuck: graph.some((_, state) => search.isStuck(state)) });
    tally.complete += 1;
    tally.ok += Number(!isStuck);

    for (const seed of SEEDS) {
      const { views, hasHung, status } = await runOf(watched, { seed, link: team.link, events: [...events.values()] });
      expect({ seed, offPath: firstOffPath(graph, [...search.starts.keys()], views) }).toEqual({ seed });
      if (hasHung) expect({ seed, isStuck }).toEqual({ seed, isStuck: true });
      const { broken } = await runOf(claimed, { seed, link: team.link, events: [...events.values()] });
      if (broken) expect({ seed, broken, isBroken }).toEqual({ seed, broken, isBroken: true });
      for (const key of [hasHung && 'hung', status === 'success' && 'succeeded', broken]) if (key) tally[key] += 1;
    }
  });
  await fc.assert(property, RUNS);
  if (process.env.FC_RUNS) console.log(tally);
  // Agreement would mean little if the searches did not finish, or the teams were all alike.
  expect(tally.complete).toBeGreaterThan(0.7 * RUNS.numRuns);
  expect(Math.min(...Object.values(tally))).toBeGreaterThan(0);
}, 3_600_000);

test('a team that is right by construction is ok, and keeps its properties when it runs', async () => {
  const property = fc.asyncProperty(rightTeams, async ({ turns, ...team }) => {
    const pairs = turns.slice(1).map((later, index) => [turns[index], later]);
    const invariants = Object.fromEntries(
      pairs.map((pair, index) => [`alone ${index}`, `not (${pair.join(' and ')})`]),
    );
    const rules = {
      'the token gets round': { whenever: turns[0], eventually: turns.at(-1) },
      'nobody jumps the queue': { never: turns.at(-1), before: turns.at(-2) },
    };
    const { data } = missionOf(team);
    for (const claims of [{ invariants }, { invariants, rules }]) {
      const verdict = await verified(await missionFrom({ ...data, ...claims }), team.link);
      expect(verdict).toMatchObject({ findings: [], causes: [], ok: true });
    }
    const run = await runOf(await missionFrom({ ...data, invariants, rules }), { seed: 1, link: team.link });
    expect([run.status, run.reason]).toEqual(['success', undefined]);
  });
  await fc.assert(property, { ...RUNS, numRuns: Math.ceil(RUNS.numRuns / 4) });
}, 3_600_000);

test('a request that is halted in the instant that makes it is never sent, even on a reliable link', async () => {
  const robots = { a: { do: { race: [{ request: 'ask', to: 'b' }, { log: 'hi' }] } }, b: { do: { receive: 'ask' } } };
  const mission = await missionFrom({ robots, timeout: 9 });
  expect(await startMission(mission).done).toMatchObject({ status: 'timeout' });
  expect((await verified(mission, {})).findings).toMatchObject([{ kind: 'stuck' }]);
});
