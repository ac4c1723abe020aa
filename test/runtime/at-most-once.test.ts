import { setTimeout as sleep } from 'node:timers/promises';
import { defineMachine, defineSkill } from '../../index.ts';
import { openSimulatedSite } from '../../runtime/simulated-site.ts';
import { crashAt, missionFrom, runSaving } from '../support/checkpoints.ts';
import { finish } from '../support/missions.ts';

const dispense = defineSkill({
  name: 'dispense',
  summary: 'Takes 2 s.',
  atMostOnce: true,
  async run({ log, clock }) {
    log('pill');
    await clock.sleep(2);
  },
});
const serve = defineSkill({
  name: 'serve',
  summary: 'Dispenses, and then lingers.',
  async run({ run, clock }) {
    await run(dispense);
    await clock.sleep(2);
  },
});
const nurse = defineMachine({
  config: {
    id: 'nurse',
    initial: 'busy',
    states: { busy: { invoke: { src: 'dispense', onDone: 'done' } }, done: { type: 'final' } },
  },
});
const marked = { do: [{ log: 'pill' }, { wait: 2 }], 'at-most-once': true };
const missionOf = (node, more = {}) => missionFrom({ use: [dispense, serve, nurse], do: node, ...more });
const inRealTime = async (context) => ({ ...(await openSimulatedSite(context)), isReal: true });

describe.each([
  ['a marked node', marked],
  ['a marked node with a retry', { ...marked, retry: 3 }],
  ['a skill', 'dispense'],
  ['a skill in a sequence with a retry', { do: ['succeed', 'dispense'], retry: 3 }],
  ['a skill that a machine invokes', { machine: 'nurse', retry: 3 }],
  ['a skill that another skill runs', 'serve'],
])('%s', (_, node) => {
  test('never acts again, whichever save a crash leaves that could have been the last before or after it acted', async () => {
    const mission = await missionOf([{ wait: 1 }, node, { wait: 1 }]);
    const { saves, notes } = await runSaving(mission);
    expect(notes).toEqual(['1 pill']);
    const reasons = [];
    for (const { text } of saves.slice(saves.findLastIndex((save) => save.notes.length === 0))) {
      const resumed = await runSaving(mission, { from: text });
      expect(resumed.notes).toEqual([]);
      reasons.push(resumed.reason);
    }
    expect(reasons[0]).toMatch(/at-most-once and was cut off after it had begun/);
    expect(reasons.at(-2)).toBeUndefined();
  });

  test('runs after a crash that came before it', async () => {
    expect((await crashAt(0.5, await missionOf([{ wait: 1 }, node]))).notes).toEqual(['1 pill']);
  });

  test('does not start if the disk fails', async () => {
    const writeNow = () => {
      throw new Error('ENOSPC');
    };
    const { notes, reason, warnings } = await runSaving(await missionOf(node), { disk: { writeNow } });
    expect(notes).toEqual([]);
    expect(reason).toMatch(/not started, as the checkpoint could not be saved: ENOSPC/);
    expect(warnings).toHaveLength(1);
  });
});

test('each turn of a loop is a step of its own', async () => {
  const { notes } = await crashAt(2.5, await missionOf({ ...marked, force: 'success', repeat: 3 }));
  expect(notes).toEqual(['2 pill']);
});

test('a clean-up inside a step that was cut off still runs', async () => {
  const node = { do: { wait: 2, finally: { log: 'lid shut' } }, 'at-most-once': true };
  expect(await crashAt(1, await missionOf(node))).toMatchObject({ status: 'failure', notes: ['0 lid shut'] });
});

test.each([marked, 'dispense'])('a resumable does not start it again either: %j', async (node) => {
  const { notes, reason } = await finish(await missionOf({ do: { do: node, resumable: true }, timeout: 1, retry: 2 }));
  expect([notes, reason]).toEqual([['pill'], expect.stringContaining('was cut off')]);
});

describe('a retry', () => {
  const jam = defineSkill({
    name: 'jam',
    summary: 'Acts, and then fails.',
    atMostOnce: true,
    run({ log }) {
      log('pill');
      throw new Error('blocked');
    },
  });
  const blocked = [{ wait: 1 }, { fail: 'blocked' }];
  const clearsAt = (time) => [{ wait: 1 }, { condition: `time > ${time} s` }];
  const pills = (notes) => notes.filter((note) => note.endsWith('pill')).length;
  const withJam = (node) => missionOf(node, { use: [dispense, serve, nurse, jam] });

  test.each([
    ['fails by itself', 'jam'],
    ['times out', { skill: 'dispense', timeout: 1 }],
    ['is followed by a failure', ['dispense', ...blocked]],
    ['is a marked node', [marked, ...blocked]],
    ['is run by a skill', ['serve', ...blocked]],
    ['is run by a machine', ['nurse', ...blocked]],
    ['has lost a race', [{ race: ['dispense', { wait: 1 }] }, ...blocked]],
    ['is in a memory-sequence that has ended', [{ 'memory-sequence': ['dispense', { wait: 1 }] }, ...blocked]],
    ['is a clean-up', { do: blocked, finally: 'dispense' }],
    ['is run by a clean-up', { do: blocked, finally: 'serve' }],
    ['is in a resumable that has failed', { do: ['dispense', ...blocked], resumable: true }],
  ])('gives up at a step that %s, as a scheduler does', async (_, node) => {
    const retried = await finish(await withJam({ do: { do: node, retry: 3 }, retry: 2 }));
    expect(pills(retried.notes)).toBe(1);
    expect(retried.reason).toMatch(
      /(blocked|1 s)\. An at-most-once step had begun, so it is not run again\. Check what it did$/,
    );
    const scheduler = { workTries: 3, actions: { work: node }, tasks: [{ action: 'work' }] };
    expect((await finish(await withJam({ scheduler }))).notes).toEqual([
      'pill',
      expect.stringMatching(/gave up.*had begun/),
    ]);
  });

  test.each(['dispense', marked])('gives up at a clean-up that a halt has started: %j', async (cleanUp) => {
    const node = { do: { do: { wait: 5 }, finally: cleanUp }, timeout: 1, retry: 3 };
    const { notes, reason } = await finish(await missionOf(node));
    expect([pills(notes), reason]).toEqual([1, expect.stringContaining('had begun')]);
  });

  test('gives up also if the process has restarted since the step', async () => {
    const { notes, reason } = await crashAt(2.5, await missionOf({ do: ['dispense', ...blocked], retry: 3 }));
    expect([notes, reason]).toEqual([[], expect.stringContaining('had begun')]);
  });

  test.each([
    ['has not reached the step', { do: [...clearsAt(2), 'dispense'], retry: 5 }, 1],
    ['is after the step', ['dispense', { do: clearsAt(4), retry: 5 }], 1],
    ['is around a memory-sequence', { 'memory-sequence': ['dispense', clearsAt(4)], retry: 5 }, 1],
    [
      'is around a memory-sequence with a plain clean-up',
      { do: { 'memory-sequence': ['dispense', clearsAt(4)], finally: 'succeed' }, retry: 5 },
      1,
    ],
    ['is around a run-once', { do: [{ skill: 'dispense', 'run-once': true }, ...clearsAt(4)], retry: 5 }, 1],
    [
      'is around a halted resumable',
      { do: { do: ['dispense', { wait: 2 }], resumable: true }, timeout: 3, retry: 2 },
      1,
    ],
    ['is inside the mark', { do: { do: [{ log: 'pill' }, ...clearsAt(2)], retry: 5 }, 'at-most-once': true }, 3],
    [
      'is in the next round of a loop',
      { do: { do: [{ do: clearsAt(1), retry: 2 }, 'dispense'], retry: 2 }, repeat: 2 },
      2,
    ],
  ])('goes on if it %s', async (_, node, count) => {
    const { status, notes } = await finish(await missionOf(node));
    expect([status, pills(notes)]).toEqual(['success', count]);
  });

  test('gives up once a memory-sequence that passed the step in an earlier try would start over', async () => {
    const node = { do: [{ 'memory-sequence': ['dispense', clearsAt(4)] }, ...blocked], retry: 9 };
    expect((await finish(await missionOf(node))).notes).toEqual(['pill']);
  });
});

test('in real time a slow disk holds back only the at-most-once step, and the wheels stop meanwhile', async () => {
  const story = [];
  const write = async (text) => {
    await sleep(150);
    story.push(text.includes('"isSpent":true') ? 'begun on the disk' : 'saved');
  };
  const mission = await missionOf([{ move: { forward: 0.1, for: 0.05 } }, { do: 'dispense', timeout: 1.5 }], {
    world: 'yard',
    model: 'rover',
  });
  const meanwhile = (run) =>
    run.events.subscribe(({ type, text }) => ['stop', 'note'].includes(type) && story.push(text ?? type));
  await runSaving(mission, { disk: { write }, site: inRealTime, meanwhile });
  expect(story[0]).toBe('stop');
  expect(story[story.indexOf('pill') - 1]).toBe('begun on the disk');
});

test('in real time a confirmed message leaves only once it is on the disk', async () => {
  const story = [];
  const write = async (text) => {
    await sleep(30);
    if (text.includes('"event":"parcel"')) story.push('on the disk');
  };
  const robots = { a: { do: { send: 'parcel', to: 'b', confirmed: true } }, b: { do: { receive: 'parcel' } } };
  const meanwhile = (run) => run.events.subscribe(({ message }) => message && story.push('on the link'));
  const { status } = await runSaving(await missionFrom({ robots }), { disk: { write }, site: inRealTime, meanwhile });
  expect([status, story[0]]).toEqual(['success', 'on the disk']);
});

describe('a mark inside a machine', () => {
  const run = ({ log, clock }) => log('poured') ?? clock.sleep(2);
  const pour = defineSkill({ name: 'pour', summary: '', atMostOnce: true, run });
  const states = { pouring: { invoke: { src: 'pour', onDone: 'done' } }, done: { type: 'final' } };
  const use = [pour, defineMachine({ config: { id: 'barman', initial: 'pouring', states } })];
  const paused = (node) => ({ 'reactive-sequence': [{ 'wait-until': 'time < 1 s or time >= 2 s' }, node] });

  test('holds when a resumable comes back to the machine', async () => {
    const { reason, notes } = await runSaving(
      await missionFrom({ use, do: paused({ machine: 'barman', resumable: true }) }),
    );
    expect([reason, notes]).toEqual([expect.stringMatching(/it is at-most-once/), ['0 poured']]);
  });

  test('holds when a job that was pre-empted would start again', async () => {
    const scheduler = { actions: { serve: 'barman' }, jobs: { types: { serve: { needsGoal: false } } } };
    const mission = await missionFrom({ use, do: { race: [paused({ scheduler }), { wait: 6 }] } });
    const meanwhile = (started) => started.send('robot', 'submit-job', { id: 1, type: 'serve' });
    const { notes } = await runSaving(mission, { meanwhile });
    expect(notes).toEqual(['0 poured', expect.stringMatching(/gave up 1: it is at-most-once/)]);
  });
});
