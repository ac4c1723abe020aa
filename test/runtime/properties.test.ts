import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { filter, firstValueFrom } from 'rxjs';
import { assign } from 'xstate';
import { defineMachine, defineSkill, loadMission, startMission } from '../../index.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import { replayRecording } from '../../verify/replay.ts';
import { createStubs } from '../../verify/stubs.ts';
import { missionFrom } from '../support/checkpoints.ts';
import { finish, IN_THE_YARD, problemsOf, runText } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

const step = (name, seconds = 1) => ({ wait: seconds, name });
const run = async (robots, claims, options = {}) =>
  finish(
    await missionFrom({
      robots: Object.fromEntries(Object.entries(robots).map(([name, node]) => [name, { do: node }])),
      ...claims,
    }),
    options,
  );
const broken = (name, seconds, words) => ({
  status: 'failure',
  broken: name,
  seconds: expect.closeTo(seconds, 3),
  reason: expect.stringContaining(words),
});
const SUCCESS = { status: 'success' };

describe('an invariant', () => {
  test('names the numbered robots that a count makes', async () => {
    const robots = { cart: { count: 2, do: [{ wait: '$number' }, step('dosing', 2)] } };
    const invariants = { alone: "not (cart-1.dosing and cart-2['dosing'])" };
    expect(await finish(await missionFrom({ robots, invariants }))).toMatchObject(broken('alone', 2, 'cart-2.dosing'));
  });

  test('stops the wheels before anything else, and fails the run with its name', async () => {
    const { events, ...result } = await runText(`${IN_THE_YARD}
do: { parallel: [{ drive: 2 m }, [wait: 1 s, { wait: 1 s, name: spray }]] }
invariants:
  never sprays on the move: not (robot.drive and robot.spray)`);
    const words = 'the invariant "never sprays on the move" is broken: robot.drive, robot.spray';
    expect(result).toMatchObject(broken('never sprays on the move', 1, words));
    const since = events.slice(events.findLastIndex(({ type, status }) => type === 'node' && status === 'running'));
    const [first] = since.filter(({ type }) => ['stop', 'end'].includes(type));
    expect(first).toMatchObject({ type: 'stop', cause: 'emergency' });
    expect(since.filter(({ type }) => type === 'command')).toEqual([]);
  });

  test('is not judged in the midst of a step', async () => {
    const spend = defineSkill({ name: 'spend', summary: '', atMostOnce: true, run: ({ clock }) => clock.sleep(1) });
    const tree = [step('one'), { set: { x: 9 } }, { log: 'hi' }, { set: { x: 1 } }, 'spend', step('two')];
    const invariants = { busy: 'a.one or a.spend or a.two or a.x == 0', small: 'a.x < 2', quiet: 'not a.log' };
    expect(await run({ a: [...tree, { set: { x: 0 } }] }, { invariants, use: [spend] })).toMatchObject(SUCCESS);
  });

  test('is judged after the last step too', async () => {
    const result = await run({ a: [step('one'), { set: { x: 5 } }] }, { invariants: { small: 'a.x < 3' } });
    expect(result).toMatchObject(broken('small', 1, 'a.x is 5'));
  });

  test('reads the blackboard of a subtree, whose private key does not pass for the outer one', async () => {
    const subtrees = { job: { do: [{ set: { x: 7, load: { kg: 4 } } }, step('one')] } };
    const a = [{ set: { x: 1 } }, step('two'), 'job'];
    expect(await run({ a }, { subtrees, invariants: { it: 'a.x == 1' } })).toMatchObject(SUCCESS);
    const light = { subtrees, params: { most: 3 }, invariants: { light: 'a.load.kg <= most' } };
    expect(await run({ a }, light)).toMatchObject(broken('light', 1, 'a.load is'));
  });

  const counter = defineMachine({
    config: {
      id: 'counter',
      context: () => ({ count: null }),
      initial: 'counting',
      states: { counting: { on: { tick: { actions: 'add' } }, after: { 9000: 'done' } }, done: { type: 'final' } },
    },
    actions: { add: assign({ count: ({ context }) => context.count + 1 }) },
  });
  const ticks = { repeat: 3, do: [step('one'), { send: 'tick', to: 'a' }] };

  test.each(['a.count < 3', 'a.counter.count < 3'])('reads a context, as %s, when no state changes', async (text) => {
    const result = await run({ a: 'counter', b: ticks }, { use: [counter], invariants: { few: text } });
    expect(result).toMatchObject({ broken: 'few', seconds: expect.closeTo(3, 0) });
  });

  test('sees a final state, and the last context, after their machine has ended', async () => {
    const invariants = { it: 'not a.after or (a.done and a.count == 3)', ends: 'not (a.after and a.counter)' };
    expect(await run({ a: ['counter', step('after')], b: ticks }, { use: [counter], invariants })).toMatchObject(
      SUCCESS,
    );
  });
});

describe('a rule that one thing leads to another', () => {
  const answered = (more = {}) => ({ rules: { answered: { whenever: 'a.ask', eventually: 'b.answer', ...more } } });

  test('is kept by what comes just at its deadline, and broken when that passes', async () => {
    const robots = { a: step('ask'), b: [{ wait: 1 }, { wait: 1 }, step('answer')] };
    expect(await run(robots, answered({ within: '2 s' }))).toMatchObject(SUCCESS);
    const words = '"a.ask" held at 0 s, and "b.answer" did not follow within 1.5 s';
    expect(await run(robots, answered({ within: '1.5 s' }))).toMatchObject(broken('answered', 1.5, words));
  });

  test('is broken by a team that finishes while it is owed, but not by one that is stopped', async () => {
    const robots = { a: [{ wait: 2 }, step('ask')], b: step('answer') };
    expect(await run(robots, answered())).toMatchObject(broken('answered', 3, 'did not follow before the end'));
    const stopped = await run(robots, { ...answered(), timeout: 2.5 });
    expect([stopped.status, stopped.broken]).toEqual(['timeout', undefined]);
  });

  test('is kept by a clean-up that outlasts the tree, and by a skill that ends in the instant of its start', async () => {
    const answer = defineSkill({ name: 'answer', summary: '', async run() {} });
    const b = { race: [{ do: 'wait', finally: [{ wait: 1 }, 'answer'] }, { wait: 2 }] };
    expect(await run({ a: step('ask'), b }, { ...answered(), use: [answer] })).toMatchObject(SUCCESS);
  });
});

describe('a rule that one thing never comes before another', () => {
  const checked = (more = {}) => ({ rules: { checked: { never: 'a.go', before: 'b.check', ...more } } });

  test('is kept if the other has held, however long ago, or within its time', async () => {
    const robots = { a: [{ wait: 4 }, step('go', 9)], b: step('check') };
    expect(await run(robots, checked())).toMatchObject(SUCCESS);
    expect(await run(robots, checked({ within: 3 }))).toMatchObject(SUCCESS);
    expect(await run(robots, checked({ within: 2 }))).toMatchObject(broken('checked', 4, 'came over 2 s after'));
  });

  test('is broken otherwise', async () => {
    const result = await run({ a: [{ wait: 1 }, step('go')], b: [{ wait: 1.5 }, step('check')] }, checked());
    expect(result).toMatchObject(broken('checked', 1, '"a.go" came before "b.check"'));
  });
});

test('a stub holds the name of the skill that it stands in for', async () => {
  const mission = await missionFrom({ do: { wait: 1 }, invariants: { busy: 'not robot.wait' } });
  const { substitute } = createStubs({ wait: 'RS' });
  expect(await finish({ plan: () => mission.plan({ substitute }) })).toMatchObject({ broken: 'busy' });
});

test('a process monitors the properties of its own robots, and lists the others at its start', async () => {
  const invariants = { both: 'not (a.one and b.one)', theirs: 'not b.one', ours: 'not a.two' };
  const robots = { a: { do: [step('one'), step('two')] }, b: { do: step('one') } };
  const site = async (context) => ({ ...(await openSimulatedSite(context)), robots: new Map([['a', {}]]) });
  const run = startMission(await missionFrom({ robots, invariants }), {}, { site });
  const note = await firstValueFrom(run.events.pipe(filter(({ type }) => type === 'note')));
  expect(note).toMatchObject({ t: 0, text: expect.stringMatching(/not monitored here: "both", "theirs"$/) });
  expect(await run.done).toMatchObject(broken('ours', 1, 'a.two'));
});

const TWO_STEPS = 'version: 1\ndo: [{ wait: 1 s, name: check }, wait: 2 s, { wait: 1 s, name: go }]\n';

test.each([
  ['never: robot.go, before: robot.check', undefined],
  ['whenever: robot.check, eventually: robot.go, within: 2.5 s', 'it'],
])('a restart forgets nothing of { %s }', async (rule, expected) => {
  const folder = folderWith({ 'mission.yaml': `${TWO_STEPS}rules: { it: { ${rule} } }` });
  const [mission, checkpoint] = [await loadMission(join(folder, 'mission.yaml')), join(folder, 'run.checkpoint')];
  const first = await finish(mission, { checkpoint }, (run) =>
    run.events.subscribe(({ type, t }) => type === 'tick' && t === 2 && run.suspend()),
  );
  const second = await finish(mission, { checkpoint, resume: true });
  expect([first.status, second.status, second.broken]).toEqual(['stopped', expected ? 'failure' : 'success', expected]);
});

test('a replay is held to a rule that the recorded run lacked, and repeats a run that broke it', async () => {
  const folder = folderWith({ 'mission.yaml': TWO_STEPS });
  const file = join(folder, 'mission.yaml');
  const record = async (name) => {
    await startMission(await loadMission(file), { record: join(folder, name) }).done;
    return join(folder, name);
  };
  const free = await record('free.mcap');
  const ruled = (within) =>
    writeFileSync(
      file,
      `${TWO_STEPS}rules: { soon: { whenever: robot.check, eventually: robot.go, within: ${within} } }`,
    );
  ruled(3);
  expect(await replayRecording(free)).toMatchObject({ identical: true });
  ruled(2);
  const named = expect.stringContaining('the rule "soon" is broken');
  expect(await replayRecording(free)).toMatchObject({ identical: false, broken: named });
  expect(await replayRecording(await record('ruled.mcap'))).toMatchObject({ identical: true, broken: named });
});

test.each([
  ['invariants: { it: robot.cont < 3 }', 'blackboard called "cont". Did you mean "count"?'],
  ['invariants: { it: robot.count == high }', `"high" is no param. Put text in quotes, as in 'high'`],
  ['invariants: { it: 1 < 2 }', 'Write a robot, a dot and a name'],
  ['rules: { it: { whenever: robot.go } }', 'A rule has "whenever" and "eventually", or else "never" and "before".'],
  ['rules: { it: { never: robot.go } }', 'belongs under "invariants"'],
  ['rules: { it: { never: robot.go, before: robot.og } }', 'Did you mean "go"?'],
  ['rules: { it: { never: robot.go, before: robot.go, within: 2 m } }', 'duration'],
  ['rules: { it: { never: robot.go, before: robot.go, within: -1 s } }', 'Bad "within"'],
  ['rules: { it: { never: robot.go, before: robot.go, within: } }', '"within" is blank'],
])('check refuses %s', async (claims, words) => {
  const problems = await problemsOf(`version: 1\ndo: [set: { count: 1 }, { wait: 1 s, name: go }]\n${claims}`);
  expect(problems).toEqual([expect.stringContaining(words)]);
});
