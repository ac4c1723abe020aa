import { Observable } from 'rxjs';
import { defineMachine, defineSkill, z } from '../../index.ts';
import { missionFrom } from '../support/checkpoints.ts';
import { finish, missionOf } from '../support/missions.ts';

/** Skills that stand for a goal on an outside server, and drive nothing. */
function remoteJobs() {
  const story = [];
  const common = { summary: '', inputs: { tag: z.string() } };
  const run = async ({ inputs: { tag }, clock, signal }) => {
    story.push(`${clock.now()} start ${tag}`);
    signal.addEventListener('abort', () => story.push(`${clock.now()} stop ${tag}`));
    await clock.sleep(2);
  };
  const windDown = { within: 5, run: ({ clock }) => clock.sleep(0.5) };
  const stream = ({ inputs: { tag }, clock }) =>
    new Observable(() => story.push(`${clock.now()} start ${tag}`) && (() => story.push(`${clock.now()} stop ${tag}`)));
  const use = [
    defineSkill({ ...common, name: 'job', run }),
    defineSkill({ ...common, name: 'slow-job', run, windDown }),
    defineSkill({ ...common, name: 'stream-job', run: stream, ends: 'later' }),
    defineSkill({ ...common, name: 'check', run: ({ inputs }) => void story.push(inputs.tag) }),
  ];
  return { story, use };
}

async function storyOf(node, more = []) {
  const { story, use } = remoteJobs();
  await finish(await missionFrom({ use: [...use, ...more], do: { do: node, timeout: 1.9 } }));
  return story;
}

const takeOver = (urgent, routine) => ({
  'reactive-sequence': [{ 'reactive-fallback': [{ condition: 'time < 1 s' }, urgent] }, routine],
});
const IN_ORDER = ['0 start routine', '1 stop routine', '1 start urgent', '1.9 stop urgent'];

test.each(['job', 'stream-job'])('%s starts only after the skill that it replaces has stopped', async (skill) => {
  expect(await storyOf(takeOver({ [skill]: 'urgent' }, { [skill]: 'routine' }))).toEqual(IN_ORDER);
});

test('so does one in a machine, whether the machine or its state is new', async () => {
  const doing = (tag, more) => ({ invoke: { src: 'job', input: { tag } }, ...more });
  const states = { routine: doing('routine', { after: { 1000: 'urgent' } }), urgent: doing('urgent') };
  const machines = ['routine', 'urgent'].map((initial) => defineMachine({ config: { id: initial, initial, states } }));
  expect(await storyOf('routine', machines)).toEqual(IN_ORDER);
  expect(await storyOf(takeOver('urgent', { job: 'routine' }), machines)).toEqual(IN_ORDER);
});

test('it waits for the wind-down of that skill, but not for one in a branch beside its own', async () => {
  expect(await storyOf(takeOver({ job: 'urgent' }, { 'slow-job': 'routine' }))).toContain('1.5 start urgent');
  const beside = {
    parallel: [
      { 'slow-job': 'a', timeout: 1, force: 'success' },
      { job: 'b', delay: 1.2 },
    ],
  };
  expect(await storyOf(beside)).toContain('1.2 start b');
});

test('a skill that ends within its tick does not disturb the one after it', async () => {
  const story = await storyOf(takeOver({ check: 'fine' }, { job: 'routine' }));
  expect(story.filter((line) => line !== 'fine')).toEqual(['0 start routine', '1.9 stop routine']);
});

test("BehaviorTree.CPP's trees keep their order", async () => {
  const xml = `<root BTCPP_format="4"><BehaviorTree ID="Main"><ReactiveSequence>
    <ReactiveFallback><early/><job tag="urgent"/></ReactiveFallback><job tag="routine"/>
  </ReactiveSequence></BehaviorTree></root>`;
  const skills = `import { defineSkill, z } from 'marsupial-robotics';
    export const early = defineSkill({ name: 'early', summary: '', run({ clock }) { if (clock.now() >= 1) throw 'late'; } });
    export const job = defineSkill({ name: 'job', summary: '', inputs: { tag: z.string() },
      async run({ inputs, log, clock }) { log(inputs.tag); await clock.sleep(2); } });`;
  const mission = await missionOf('version: 1\nuse: [s.mjs, t.xml]\ndo: { tree: Main, timeout: 1.5 s }', {
    's.mjs': skills,
    't.xml': xml,
  });
  const { events } = await finish(mission);
  const order = events.filter(({ t, type, phase }) => t === 1 && (type === 'note' || phase === 'halted'));
  expect(order.map(({ text, phase }) => text ?? phase)).toEqual(['urgent', 'halted']);
});
