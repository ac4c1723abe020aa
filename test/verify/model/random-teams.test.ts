import { join } from 'node:path';
import { createRandom } from '../../../core/kernel/random.ts';
import { loadTeam } from '../../../verify/model/load-team.ts';
import { replayIn } from '../../../verify/model/replay-trace.ts';
import { searchTeam, verdictOf } from '../../../verify/model/verify-team.ts';
import { folderWith } from '../../support/project.ts';

const TEAMS = 120;
const FIRST_SEED = 1;

/** Two or three flat machines. A state is a list of ways out: on an event, after a time, or as its skill ends. */
function randomTeam(seed) {
  const random = createRandom(seed);
  const below = (count) => Math.floor(random.uniform(0, count));
  const pick = (items) => items[below(items.length)];
  const names = ['a', 'b', 'c'].slice(0, below(3) === 0 ? 3 : 2);
  return names.map((name) => {
    const steps = ['s0', 's1', 's2'].slice(0, 1 + below(3));
    const finals = below(3) === 0 ? ['won', 'lost'] : ['won'];
    const sends = (odds) =>
      below(odds) > 0 ? [] : [{ to: pick(names.filter((other) => other !== name)), event: pick(['x', 'y', 'z']) }];
    const states = steps.map((state, index) => {
      const triggers = new Set([pick(['x', 'y', 'z', 'go', 'time', 'skill']), pick(['x', 'y', 'go', 'time'])]);
      const ways = [...triggers]
        .flatMap((trigger) => (trigger === 'skill' ? ['done', 'failed'] : trigger))
        .map((trigger, way) => ({
          trigger,
          target: way === 0 ? (steps[index + 1] ?? 'won') : pick([...steps, ...finals]),
          sends: sends(3),
        }));
      return [state, { entry: sends(3), ways }];
    });
    const ends = finals.map((state) => [state, { entry: sends(3), ways: [], isFinal: true }]);
    return { name, states: Object.fromEntries([...states, ...ends]) };
  });
}

function machineFileOf({ name, states }) {
  const actions = (sends) => sends.map((params) => ({ type: 'send', params }));
  const configOf = ([state, { entry, ways, isFinal }]) => {
    const all = ways.map(({ trigger, target, sends }) => [trigger, { target, reenter: true, actions: actions(sends) }]);
    const { time, done, failed, ...on } = Object.fromEntries(all);
    const invoke = done && { src: 'some-work', onDone: done, onError: failed };
    const rest = isFinal ? { type: 'final' } : { on, invoke, after: time && { 1000: time } };
    return [state, { entry: actions(entry), ...rest, ...(state === 'lost' && { tags: ['failure'] }) }];
  };
  return JSON.stringify({ id: name, initial: 's0', states: Object.fromEntries(Object.entries(states).map(configOf)) });
}

/** The meaning of `verify`, spelt out. It uses neither XState nor any part of the checker, and bounds nothing. */
function bruteForce(team, link) {
  const sentBy = ({ states }) =>
    Object.values(states).flatMap(({ entry, ways }) => [...entry, ...ways.flatMap(({ sends }) => sends)]);
  const isFree = (robot, trigger) =>
    !team.some((other) => other !== robot && sentBy(other).some(({ event }) => event === trigger));
  const posted = (flight, { name }, sends) =>
    [...flight, ...sends.map(({ to, event }) => `${name} ${to} ${event}`)].sort();
  const take = ({ at }, flight, index, way) => ({
    at: at.with(index, way.target),
    flight: posted(flight, team[index], [...way.sends, ...team[index].states[way.target].entry]),
  });
  function* after(state) {
    for (const [index, robot] of team.entries()) {
      const { ways } = robot.states[state.at[index]];
      for (const way of ways) if (isFree(robot, way.trigger)) yield take(state, state.flight, index, way);
      for (const message of state.flight.filter((message) => message.split(' ')[1] === robot.name)) {
        const flight = state.flight.toSpliced(state.flight.indexOf(message), 1);
        const way = ways.find(({ trigger }) => trigger === message.split(' ')[2]);
        yield way ? take(state, flight, index, way) : { at: state.at, flight };
        if (link === 'lossy') yield { at: state.at, flight };
      }
    }
  }

  const flight = team.reduce((all, robot) => posted(all, robot, robot.states.s0.entry), []);
  const start = { at: team.map(() => 's0'), flight };
  const seen = new Map([[JSON.stringify(start), { state: start, depth: 0, next: [], canFinish: false }]]);
  for (const node of seen.values()) {
    for (const state of after(node.state)) {
      const key = JSON.stringify(state);
      if (!seen.has(key)) seen.set(key, { state, depth: node.depth + 1, next: [], canFinish: false });
      node.next.push(seen.get(key));
    }
    node.canFinish = team.every(({ states }, index) => states[node.state.at[index]].isFinal);
  }
  const nodes = [...seen.values()];
  for (let hasChanged = true; hasChanged; ) {
    const hopeful = nodes.filter(({ canFinish, next }) => !canFinish && next.some((other) => other.canFinish));
    for (const node of hopeful) node.canFinish = true;
    hasChanged = hopeful.length > 0;
  }
  return {
    states: nodes.length,
    stepsToStuck: nodes.find(({ canFinish }) => !canFinish)?.depth,
    stepsToBroken: nodes.find(({ state: { at } }) => at[0] === 'won' && at[1] === 's0')?.depth,
    unreachable: team.flatMap(({ name, states }, index) =>
      Object.keys(states)
        .filter((state) => !nodes.some((node) => node.state.at[index] === state))
        .map((state) => `${name} can never reach the state "${state}".`),
    ),
  };
}

test('on random teams the verdict is that of a brute-force search, and every trace replays on the runtime', async () => {
  const tally = { ok: 0, stuck: 0, unreachable: 0, invariant: 0, losses: 0 };
  const folder = folderWith(
    Object.fromEntries(
      Array.from({ length: TEAMS }, (_, index) => FIRST_SEED + index).flatMap((seed) =>
        randomTeam(seed).map((robot) => [`${seed}/${robot.name}.json`, machineFileOf(robot)]),
      ),
    ),
  );
  for (let seed = FIRST_SEED; seed < FIRST_SEED + TEAMS; seed++) {
    const robots = randomTeam(seed);
    const link = seed % 2 === 0 ? 'lossy' : 'reliable';
    const files = robots.map(({ name }) => join(folder, `${seed}/${name}.json`));
    const loaded = await loadTeam(files, {});
    const hasInvariant = seed % 5 === 0;
    const reads = [
      { robot: 'a', name: 'won' },
      { robot: 'b', name: 's0' },
    ];
    const holds = Object.assign((isIn) => !reads.every(({ robot, name }) => isIn(robot, name)), { reads, text: '' });
    const invariants = [{ name: 'a waits for b', holds }];
    const claims = hasInvariant ? { invariants, rules: [], goals: [], assumptions: [], home: undefined } : undefined;
    const team = { ...loaded, plan: { ...loaded.plan, claims } };
    const search = searchTeam(team, { link, maxStates: 300 });
    // A loop that resends has no end of states without a bound, so brute force cannot judge it.
    if (search.spent || search.graph.resends.assumptions.length > 0) continue;
    const { ok, complete, states, findings } = verdictOf(team, search);
    const ofKind = (wanted) => findings.filter(({ kind }) => kind === wanted);
    const kindsOf = (verdict) => [...new Set(verdict.findings.map(({ kind }) => kind))];
    const reduced = verdictOf(team, searchTeam(team, { link, reduce: true }));
    expect([seed, kindsOf(reduced)]).toEqual([seed, kindsOf({ findings })]);

    const expected = bruteForce(robots, link);
    if (!hasInvariant) expected.stepsToBroken = undefined;
    const isClean = [expected.stepsToStuck, expected.stepsToBroken, expected.unreachable[0]].every(
      (x) => x === undefined,
    );
    expect({
      ...{ seed, ok, complete, states },
      stepsToStuck: ofKind('stuck')[0]?.trace.length,
      stepsToBroken: ofKind('invariant')[0]?.trace.length,
      unreachable: ofKind('unreachable').map(({ message }) => message),
    }).toEqual({ seed, ok: isClean, complete: true, ...expected });

    for (const finding of findings.filter(({ kind }) => kind !== 'unreachable')) {
      const { fault, followed } = await replayIn(team, search, finding);
      expect({ seed, fault, followed }).toEqual({ seed, fault: finding.message, followed: finding.trace.length });
      if (finding.steps.some(({ kind }) => kind === 'lost')) tally.losses += 1;
    }
    if (ok) tally.ok += 1;
    for (const kind of new Set(findings.map(({ kind }) => kind))) tally[kind] += 1;
  }
  // Agreement would mean little if the teams were all alike.
  expect(Math.min(...Object.values(tally))).toBeGreaterThanOrEqual(2);
});
