import { assign, createMachine, sendParent } from 'xstate';
import { defineMachine, defineSkill, loadMission } from '../../index.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import { crashAt, missionFrom, runSaving, withSaveAt } from '../support/checkpoints.ts';

const slow = defineSkill({
  name: 'slow',
  summary: 'Takes 10 s.',
  async run({ log, clock }) {
    log('slow begins');
    await clock.sleep(10);
  },
});

/** The simulated site, with a calendar that has moved on while the process was down. */
const downFor = (seconds) => async (context) => {
  const site = await openSimulatedSite(context);
  return { ...site, calendar: { zone: 'UTC', now: () => site.calendar.now() + seconds * 1000 } };
};

test('finished steps are not repeated, and a running skill starts afresh', async () => {
  const mission = await missionFrom({ use: [slow], do: withSaveAt(4, [{ log: 'first' }, 'slow', { log: 'last' }]) });
  expect((await crashAt(4, mission)).notes).toEqual(['4 slow begins', '14 last']);
});

test('a skill starts afresh with the inputs that it had, though the blackboard has moved on', async () => {
  const change = [{ wait: 1 }, { set: { pause: 100 } }];
  const mission = await missionFrom({ do: [{ set: { pause: 5 } }, { parallel: [{ wait: '$pause' }, change] }] });
  expect((await crashAt(1, mission)).seconds).toBe(5);
});

test('a machine keeps its state, context and timers, its child machine too, and enters nothing again', async () => {
  const entered = [];
  const bell = createMachine({
    initial: 'quiet',
    states: { quiet: { after: { 6000: { actions: sendParent({ type: 'ring' }) } } } },
  });
  const counter = defineMachine({
    actors: { bell },
    config: {
      id: 'counter',
      context: { rings: 1 },
      initial: 'waiting',
      states: {
        waiting: {
          entry: [() => entered.push('waiting'), assign({ rings: ({ context }) => context.rings * 10 })],
          invoke: { src: 'bell' },
          on: { ring: { actions: assign({ rings: ({ context }) => context.rings + 1 }) } },
          after: { 10000: 'done' },
        },
        done: { type: 'final', entry: ({ context }) => entered.push(context.rings) },
      },
    },
  });
  const { seconds } = await crashAt(4, await missionFrom({ use: [counter], do: withSaveAt(4, 'counter') }));
  expect(seconds).toBe(10);
  expect(entered).toEqual(['waiting', 11, 11]);
});

test('a finally that was owed runs once, also when its tree is halted before its first tick', async () => {
  const config = { id: 'host', initial: 'busy', states: { busy: { invoke: { src: 'inner' } } } };
  const mission = await missionFrom({
    use: [slow, defineMachine({ config })],
    subtrees: { inner: { do: { do: 'slow', finally: { log: 'inner clean-up' } } } },
    deadline: '08:30',
    do: withSaveAt(4, { do: 'host', finally: { log: 'outer clean-up' } }),
  });
  const { status, notes } = await crashAt(4, mission, { site: downFor(3600) });
  expect(status).toBe('timeout');
  expect(notes).toEqual(['4 inner clean-up', '4 outer clean-up']);
});

test('a mission that had failed carries on with its clean-up alone, and ends as it had', async () => {
  const cleanUp = [{ log: 'half' }, { wait: 2 }, { log: 'more' }, { wait: 2 }, { log: 'whole' }];
  const robots = { one: { do: { do: 'wait', finally: cleanUp } }, two: { do: { fail: 'broken', delay: 1 } } };
  const { status, reason, notes } = await crashAt(3, await missionFrom({ robots }));
  expect([status, reason, notes]).toEqual(['failure', 'two: fail: broken', ['5 whole']]);
});

test('a clean-up does not wait for one that was halted inside it, any more than before the restart', async () => {
  const cutShort = { do: { do: 'wait', finally: { wait: 5 } }, timeout: 1, force: 'success' };
  const cleanUp = [cutShort, { wait: 1 }, { wait: 1 }, { log: 'goes on' }];
  expect((await crashAt(2, await missionFrom({ do: { do: 'succeed', finally: cleanUp } }))).notes).toEqual([
    '3 goes on',
  ]);
});

test("a deadline's lock still holds when its clean-up is resumed", async () => {
  const cleanUp = [{ wait: 0.2 }, { move: { forward: 0.2, for: 0.5 } }];
  const mission = await missionFrom({
    world: 'yard',
    model: 'rover',
    deadline: 1,
    do: { do: 'wait', finally: cleanUp },
  });
  const { saves } = await runSaving(mission);
  const { status, events } = await runSaving(mission, { from: saves.findLast(({ seconds }) => seconds === 1.2).text });
  expect(status).toBe('timeout');
  expect(events.map(({ type }) => type)).toEqual(expect.arrayContaining(['dropped']));
  expect(events.filter(({ type }) => type === 'command')).toEqual([]);
});

test.each(['timeout', 'deadline'])("the mission's own %s has only what was left of it", async (limit) => {
  const { status, seconds } = await crashAt(4, await missionFrom({ [limit]: '10 s', do: withSaveAt(4, 'wait') }));
  expect([status, seconds]).toEqual(['timeout', 10]);
});

test('a robot that had finished does nothing again', async () => {
  const robots = { quick: { do: { log: 'quick' } }, slow: { do: [{ wait: 1 }, { wait: 1 }, { log: 'slow' }] } };
  expect(await crashAt(1, await missionFrom({ robots }))).toMatchObject({ status: 'success', notes: ['2 slow'] });
});

test('from any save, confirmed messages and a request over a bad radio arrive once each and in order', async () => {
  const ask = [{ request: 'sum', to: 'desk', within: 60, into: 'sum' }];
  const file = [{ receive: 'item', into: 'got' }, { log: '$got' }];
  const mission = await missionFrom({
    world: { link: { loss: 0.3, duplication: 0.3, delay: 0.1, jitter: 0.3 } },
    robots: {
      scout: {
        do: [{ send: 'item', to: 'desk', data: '$item', confirmed: true, 'for-each': ['a', 'b', 'c'] }, ...ask],
      },
      desk: {
        do: {
          race: [
            [
              { do: file, repeat: 3 },
              { do: [{ receive: 'sum' }, { reply: 'sum', delay: 1 }], repeat: 'forever' },
            ],
            { wait: 40 },
          ],
        },
      },
    },
  });
  const { saves } = await runSaving(mission);
  expect(saves.length).toBeGreaterThan(10);
  for (const { text, notes: before } of saves.slice(0, -1)) {
    const { status, notes } = await runSaving(mission, { from: text });
    expect([status, ...[...before, ...notes].map((note) => note.split(' ')[1])]).toEqual(['success', 'a', 'b', 'c']);
  }
});

test('a simulated robot stands where it was, with its odometry and its battery', async () => {
  const report = { log: '$(odometry.x) $(battery.level)', delay: 3 };
  const mission = await missionFrom({ world: 'yard', model: 'rover', do: [{ drive: '1 m' }, { wait: 2 }, report] });
  const { seconds } = await runSaving(mission);
  const { whole, notes, events } = await crashAt(seconds - 1, mission, { truthRate: 1 });
  const numbers = ([note]) => note.split(' ').map(Number);
  expect(numbers(notes)).toEqual(numbers(whole.notes).map((value) => expect.closeTo(value, 2)));
  expect(events.find(({ type }) => type === 'truth').bodies[0].x).toBeCloseTo(1, 1);
});

test('docking that is resumed near its end still satisfies the referee', async () => {
  const mission = await loadMission('dock', { set: { distance: '0.6 m', bearing: 0 } });
  const whole = await runSaving(mission);
  const from = whole.saves.findLast(({ seconds }) => seconds < whole.seconds - 0.5).text;
  expect(await runSaving(mission, { from })).toMatchObject({ status: 'success', metrics: { collisions: 0 } });
}, 120_000);

test('a suspended run stops its motors, and is resumed with its finally still owed', async () => {
  const mission = await missionFrom({ do: { wait: 5, finally: { log: 'dropped', 'at-most-once': true } } });
  const first = await runSaving(mission, {
    meanwhile: (run) => run.events.subscribe(({ t, type }) => type === 'tick' && t === 2 && run.suspend()),
  });
  expect([first.status, first.notes]).toEqual(['stopped', []]);
  expect(await runSaving(mission, { from: first.saves.at(-1).text })).toMatchObject({
    status: 'success',
    notes: ['5 dropped'],
  });
});

test('a value that a checkpoint cannot bring back is named, once', async () => {
  const config = {
    id: 'holder',
    context: () => ({ camera: new URL('file:///dev/null') }),
    initial: 'a',
    states: { a: { after: { 10: 'b' } }, b: { after: { 10: 'c' } }, c: { type: 'final' } },
  };
  const { warnings } = await runSaving(await missionFrom({ use: [defineMachine({ config })], do: 'holder' }));
  expect(warnings).toEqual([expect.stringContaining('"camera" holds a URL')]);
});
