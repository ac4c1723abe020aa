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
