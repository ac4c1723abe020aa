import { join } from 'node:path';
import { assign, emit, enqueueActions, fromCallback, fromPromise, sendTo, setup, spawnChild, stopChild } from 'xstate';
import { fromTask, teamActions } from '../../../index.ts';
import { goTo } from '../../../skills/index.ts';
import { generateTests } from '../../../verify/index.ts';
import { checkout, folderWith } from '../../support/project.ts';

const unused = () => {
  throw new Error('a test must not run this');
};

const porter = setup({
  actors: { drive: fromTask(goTo), watch: fromTask('watch-door'), radio: fromCallback(unused) },
  actions: { ...teamActions(), ring: () => {} },
  delays: { rest: ({ context }) => context.laps * 100 },
}).createMachine({
  id: 'porter',
  context: ({ input }) => ({ laps: input.laps, ticket: '' }),
  output: ({ context }) => context.laps,
  initial: 'idle',
  invoke: { src: 'radio', id: 'radio', systemId: 'air' },
  states: {
    idle: {
      on: {
        fetch: {
          target: 'driving',
          actions: enqueueActions(({ enqueue, event }) => {
            enqueue({ type: 'reply', params: { event: 'fetch', data: 'sure' } });
            enqueue({ type: 'send', params: { to: event.from, event: 'leaving' } });
            enqueue.sendTo(({ system }) => system.get('air'), { type: 'mute' });
          }),
        },
      },
    },
    driving: {
      entry: [spawnChild('watch', { id: 'guard', input: { door: 2 } }), emit({ type: 'off', fast: true })],
      exit: stopChild('guard'),
      invoke: { src: 'drive', input: { to: 'gate' }, onDone: 'asking' },
    },
    asking: {
      entry: assign({ ticket: () => Math.random().toFixed(2) }),
      invoke: { src: fromPromise(unused), onDone: { guard: ({ event }) => event.output === 'yes', target: 'resting' } },
    },
    resting: {
      entry: [{ type: 'ring', params: ({ context }) => context.laps }, sendTo('radio', { type: 'unmute' })],
      after: { rest: 'done' },
    },
    done: { type: 'final' },
  },
});

test('a path tells all that a machine of setup() does', async () => {
  const { paths, run, uncovered } = await generateTests(porter, { inputs: { laps: 3 } });
  for (const path of paths) await run(path);
  expect(uncovered).toEqual([]);
  expect(paths.at(-1).steps.map(({ when, does }) => [when, ...does])).toEqual([
    [{ start: { laps: 3 } }, 'set ticket to ""', 'start actor radio'],
    [
      { message: 'fetch', from: 'robot-1' },
      'emit off with {"fast":true}',
      'pass mute to radio',
      'reply to fetch with "sure"',
      'send leaving to robot-1',
      'start driving/go-to with {"to":"gate"}',
      'start watch-door with {"door":2}',
    ],
    [{ succeed: 'driving/go-to' }, 'halt watch-door', expect.stringMatching(/^set ticket/), 'start asking/actor 1'],
    [{ succeed: 'asking/actor 1', output: 'yes' }, 'do ring with 3', 'pass unmute to radio', 'set a timer for 0.3 s'],
    [{ wait: 0.3 }, 'halt actor radio', 'output 3', 'succeed'],
  ]);
});

test('a missing input is an error that names it', () =>
  expect(generateTests(porter)).rejects.toThrow(/"inputs" do not suit porter: .*laps/));

test("each of two like tasks can end, and a child's snapshot can change", async () => {
  const onSnapshot = { guard: ({ event }) => event.snapshot.context > 80, target: 'hot' };
  const invoke = [
    { src: 'drive', onDone: 'first' },
    { src: 'drive', onDone: 'second' },
    { src: fromCallback(unused), onSnapshot },
  ];
  const states = { racing: { invoke }, first: {}, second: {}, hot: {} };
  const { paths, run, uncovered } = await generateTests(
    setup({}).createMachine({ id: 'race', initial: 'racing', states }),
  );
  for (const path of paths) await run(path);
  expect(uncovered).toEqual([]);
});

test('the paths that the release kept for such a machine still pass', async () => {
  const at = (file) => join(checkout, 'test/fixtures', file);
  const { paths, run } = await generateTests(at('formats/2/ferry.mjs'), { keep: at('paths/ferry.paths.yaml') });
  expect(paths).toHaveLength(4);
  for (const path of paths) await run(path);
});

test('data that a machine only stores and passes on get no fields', async () => {
  const pass = { type: 'send', params: { to: 'desk', event: 'note', data: '$note' } };
  const on = { take: { actions: assign({ note: ({ event }) => event.data }) }, pass: { actions: pass } };
  const { paths } = await generateTests(setup({}).createMachine({ id: 'clerk', context: { note: null }, on }));
  const taken = paths.flatMap(({ steps }) => steps.flatMap(({ when }) => when.data ?? []));
  expect(new Set(taken)).toEqual(new Set([1]));
});

test('a TypeScript file that stores the date and chance does the same on each run', async () => {
  const stamp = `import { assign, createMachine } from '${join(checkout, 'node_modules/xstate')}';
    const note = (): unknown[] => [Date.now(), new Date(), Math.random(), performance.now(), crypto.randomUUID()];
    export const stamp = createMachine({ id: 'stamp', after: { 500: { actions: assign({ note }) } } });`;
  const { paths, run } = await generateTests(join(folderWith({ 'stamp.ts': stamp }), 'stamp.ts'));
  expect(paths[0].steps[1].does[0]).toMatch(/^set note to \[1893456000500,"2030-01-01T00:00:00.500Z",0\.\d+,500,/);
  await run(paths[0]);
});
