import { join } from 'node:path';
import { meet, receive, reply, request, send, sequence } from '../../language/builder/index.ts';
import { loadMission } from '../../language/load-mission.ts';
import { replayRecording } from '../../verify/replay.ts';
import { finish, missionOf, problemsOf, runText } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

const BAD_RADIO = 'version: 1\nworld: { link: { delay: 20 ms, jitter: 100 ms, loss: 30 %, duplication: 20 % } }\n';
const TREES = `${BAD_RADIO}
team:
  lostAfter: 10 s
  messages:
    double: { data: integer, reply: integer }
robots:
  a:
    do:
      - { receive: peer-found, from: b }
      - { send: step, to: b, data: $n, confirmed: true, for-each: [1, 2, 3], as: n }
      - { request: double, to: b, data: 21, within: 1 min, into: answer }
      - log: a has $answer
      - { meet: done, among: [a, b] }
  b:
    do:
      - { do: [{ receive: step, into: n }, log: step $n], repeat: 3 }
      - { receive: double, into: n }
      - { reply: double, data: $(2 * n) }
      - wait: 100 s
      - { meet: done, among: [a, b] }
`;

test.each([1, 2, 3, 4, 5])('trees use all the ways to talk over a bad radio, with seed %i', async (seed) => {
  const { status, notes, events } = await runText(TREES, {}, { seed });
  expect([status, notes]).toEqual(['success', ['step 1', 'step 2', 'step 3', 'a has 42']]);
  const met = events.find(({ robot, name, phase }) => robot === 'a' && name === 'meet' && phase === 'success');
  expect(met.t).toBeGreaterThan(100);
});

test('such a run replays from its recording', async () => {
  const record = join(folderWith({}), 'talk.mcap');
  await finish(await missionOf(TREES), { record });
  expect(await replayRecording(record)).toMatchObject({ identical: true });
});

test('machines use them too', async () => {
  const asker = `
id: asker
initial: waking
states:
  waking: { entry: { type: send, params: { to: b, event: wake, confirmed: true } }, after: { 1: asking } }
  asking:
    invoke: { src: request, input: { event: bay, to: b, within: 1 min }, onDone: { target: meeting, guard: event.output.reply == 2 } }
  meeting: { invoke: { src: meet, input: { point: gate, among: [b] }, onDone: done } }
  done: { type: final }`;
  const keeper = `
id: keeper
context: { free: 2 }
initial: asleep
states:
  asleep: { on: { wake: awake } }
  awake: { on: { bay: { target: meeting, actions: { type: reply, params: { event: bay, data: $free } } } } }
  meeting: { invoke: { src: meet, input: { point: gate, among: [a] }, onDone: done } }
  done: { type: final }`;
  const text = `${BAD_RADIO}use: [a.yaml, b.yaml]\nrobots: { a: { do: { machine: asker } }, b: { do: { machine: keeper } } }`;
  const mission = await missionOf(text, { 'a.yaml': asker, 'b.yaml': keeper });
  const { status, reason } = await finish(mission);
  expect([status, reason]).toEqual(['success', undefined]);
  expect(mission.plan().robots[0].exchanges.map(Object.values).sort()).toEqual([
    ['meet', 'gate', 'b'],
    ['request', 'bay', 'b'],
    ['send-confirmed', 'wake', 'b'],
  ]);
});

test('and so does the builder', async () => {
  const met = meet('gate', { among: ['a', 'b'] });
  const robots = {
    a: { do: sequence([send('wake', { to: 'b', confirmed: true }), request('bay', { to: 'b' }), met]) },
    b: { do: sequence([receive('wake'), receive('bay'), reply('bay', { data: 2 }), met]) },
  };
  expect(await finish(await loadMission({ version: 1, robots }))).toMatchObject({ status: 'success' });
});

test.each([
  ['{ request: bay, to: b, within: 2 s }', 'a: request: b did not reply to "bay" within 2 s'],
  ['{ reply: bay }', 'a: reply: no request "bay" is waiting for a reply. Take one with "receive" first'],
])('%s fails with its reason', async (node, reason) => {
  expect(await runText(`version: 1\nrobots: { a: { do: ${node} }, b: {} }`)).toMatchObject({ reason });
});

test('a plain message that is held up too long is dropped', async () => {
  const { events } = await runText(`
version: 1
world: { link: { delay: 5 s, jitter: 2 s } }
team: { staleAfter: 1 s }
robots: { a: { do: [{ send: n, to: b, repeat: 60 }, wait: 10 s] }, b: {} }`);
  const times = (wanted) => events.filter(({ phase }) => phase === wanted).map(({ t }) => t);
  expect(Math.max(...times('delivered'))).toBeLessThanOrEqual(6);
  expect(Math.min(...times('lost'))).toBeGreaterThan(6);
  expect(times('delivered').length + times('lost').length).toBe(60);
});

test('check finds an unknown type and an unknown peer', async () => {
  const text = `version: 1
team: { messages: { order: { data: { count: numbr } } } }
robots: { a: { do: [{ meet: gate, among: [a, bb] }] }, b: {} }`;
  expect(await problemsOf(text)).toEqual([
    'mission.yaml:2:45 error: Bad "count". "numbr" is not a type. Did you mean "number"?',
    'mission.yaml:3:23 error: The mission has no robot "bb". Did you mean "b"?',
  ]);
});
