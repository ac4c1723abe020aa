import { join } from 'node:path';
import { loadMission } from '../../index.ts';
import { finish, IN_THE_YARD, problemsOf, runText } from '../support/missions.ts';
import { checkout } from '../support/project.ts';

const run = async (name) => finish(await loadMission(join(checkout, 'test/fixtures/machines', `${name}.yaml`)));
const withMachine = (node, code) => [
  `${IN_THE_YARD}use: m.mjs\ndo: ${node}`,
  { 'm.mjs': `import { assign, createMachine, fromPromise, setup } from 'xstate';\n${code}` },
];

test.each([
  ['laps', 3],
  ['keypad', 1],
  ['guard-name', 0],
])('%s succeeds after %i s', async (name, seconds) => {
  expect(await run(name)).toMatchObject({ status: 'success', seconds: expect.closeTo(seconds, 1) });
});

test('a missing input is an error that names it', async () => {
  await expect(run('laps-no-input')).rejects.toThrow('laps needs the input "count"');
});

test('a simulation keeps real time for an actor that calls setTimeout, and says so', async () => {
  const { status, seconds, notes } = await run('look-up');
  expect(status).toBe('success');
  expect(seconds).toBeGreaterThan(0.29);
  expect(notes).toEqual([expect.stringMatching(/^the actor look-up\/asking\/slow waits .* setTimeout/)]);
});

test("a placeholder with a skill's name is an error that gives both mends", async () => {
  await expect(run('trip')).rejects.toThrow(
    /trip\.ts:4:\d+: .*actor "go-to" .* hides the skill "go-to".*fromTask\('go-to'\).*rename it/,
  );
});

test.each([
  ['goTo: fromPromise(async () => {})', 'the skill "go-to"'],
  ["'Go to': fromPromise(async () => {})", 'the skill "go-to"'],
  ["'docking-child': createMachine({})", 'the machine "docking-child"'],
  ['child: setup({ actors: { drive: fromPromise(async () => {}) } }).createMachine({})', 'the skill "drive"'],
])('so is the placeholder %s', async (actor, hidden) => {
  const code = `export const m = setup({ actors: { ${actor} } }).createMachine({ id: 'm' });`;
  expect(await problemsOf(...withMachine('m', code))).toEqual([expect.stringContaining(`hides ${hidden}`)]);
});

test.each([
  [
    'actors: { fetch: fromPromise(async ({ input }) => {\n// Add your code\n}) }',
    '',
    /warning: .*"fetch" .* does nothing/,
  ],
  ['actors: { fetch: createMachine({}) }', '', /warning: .*"fetch" .* does nothing/],
  ['', "entry: 'openDoor'", /warning: In m\.a, the action "openDoor" has no implementation/],
  ['', "always: { guard: { type: 'isOpen' } }", /warning: .*the guard "isOpen" has no implementation/],
  ['', "after: { patience: 'a', '2 s': 'a' }", /error: .*the delay "patience" .* over at once/],
  ['', 'on: { go: { guard: async () => false } }', /error: .*a guard is async/],
  [
    "actors: { child: createMachine({ initial: 'x', states: { x: { type: 'final', tags: 'failure' } } }) }",
    "invoke: { src: 'child', onDone: 'a' }",
    /warning: .*takes "onDone" even when it fails/,
  ],
  [
    'actors: { idle: fromPromise(() => new Promise(() => {})) }',
    "entry: [{ type: 'reply', params: () => ({}) }, () => {}]",
  ],
])('check names what XState would pass over in { %s } with { %s }', async (given, state, problem = undefined) => {
  const code = `export const m = setup({ ${given} }).createMachine({ id: 'm', initial: 'a', states: { a: { ${state} } } });`;
  expect(await problemsOf(...withMachine('m', code))).toEqual(problem ? [expect.stringMatching(problem)] : []);
});

test('check finds an input missing that is only spread into the context', async () => {
  const code = `export const m = createMachine({
    id: 'm', context: ({ input }) => ({ lap: 0, ...input }), always: { guard: ({ context }) => context.lap > context.laps } });`;
  expect(await problemsOf(...withMachine('m', code))).toEqual([expect.stringContaining('needs the input "laps"')]);
});

test('a guard in a file may read "context", and a name in words that only looks like an expression can be exported', async () => {
  const files = (guard) => [
    `${IN_THE_YARD}use: m.yaml\ndo: m`,
    {
      'm.yaml': `{ id: m, context: { n: 2 }, initial: a, states: { a: { always: { guard: ${guard}, target: b } }, b: { type: final } } }`,
    },
  ];
  expect((await runText(...files('context.n > 1'))).status).toBe('success');
  expect((await problemsOf(...files('is n > half'))).join()).toMatch(/"is n > half" has no implementation. Export it/);
});

test('a skill, a subtree and a machine that are actors need no export, and drive the robot', async () => {
  const code = `import { defineSkill, fromTask, z } from 'marsupial-robotics';
    import { defineSubtree, run } from 'marsupial-robotics/builder';
    import { drive, goTo } from 'marsupial-robotics/skills';
    const step = (id, actor, input, output) => setup({ actors: { step: fromTask(actor) } }).createMachine({
      id, initial: 'a', context: {}, output: ({ context }) => context.got,
      states: {
        a: { invoke: { src: 'step', input, onDone: { target: 'b', actions: assign({ got: ({ event }) => event.output }) } } },
        b: { type: 'final' },
      },
    });
    const weigh = defineSkill({ name: 'weigh', summary: '', outputs: { load: z.number() }, run: () => ({ load: 7 }) });
    const hop = defineSubtree({ name: 'hop', inputs: { far: z.number() }, do: ({ far }) => run(drive, { distance: far }) });
    export const outer = step('outer', step('inner', weigh));
    export const trip = step('trip', goTo, { to: 'gate' });
    export const leap = step('leap', hop, { far: 0.5 });`;
  const node = '[leap, trip, { machine: outer, into: got }, log: $got.load]';
  const { status, notes, events } = await runText(...withMachine(node, code));
  expect({ status, notes }).toEqual({ status: 'success', notes: ['7'] });
  const lasting = events.filter(({ type, phase, t }) => type === 'task' && phase === 'success' && t > 1);
  expect(lasting.map(({ name }) => name)).toEqual(expect.arrayContaining(['drive', 'go-to', 'weigh']));
});

test('check sees the devices and the teammates of actors, however they are started', async () => {
  const code = `import { spawnChild } from 'xstate';
    import { fromTask } from 'marsupial-robotics';
    import { drive, grip, moveLift, turn } from 'marsupial-robotics/skills';
    const child = createMachine({ entry: { type: 'send', params: { to: 'nobody', event: 'hi' } } });
    export const m = setup({ actors: { child, hold: fromTask(grip), lift: fromTask(moveLift), go: fromTask(drive) } })
      .createMachine({
        id: 'm',
        entry: [assign({ held: ({ spawn }) => spawn('hold') }), spawnChild('lift', { input: { tu: 1 } })],
        invoke: [{ src: 'child' }, { src: 'go', input: { distance: 1 } }, { src: fromTask(turn), input: () => ({ by: 1 }) }],
      });`;
  const problems = (await problemsOf(...withMachine('m', code))).join('\n');
  for (const words of ['no robot "nobody"', 'grip drives "gripper"', 'no input "tu"', 'could both drive base'])
    expect(problems).toContain(words);
});

test('a machine file takes actors from a module', async () => {
  const { status } = await runText(`${IN_THE_YARD}use: [m.mjs, m.yaml]\ndo: m`, {
    'm.mjs': `import { fromPromise } from 'xstate'; export const actors = { sum: fromPromise(async ({ input }) => input + 1) };`,
    'm.yaml': `{ id: m, initial: a, states: { b: { type: final },
      a: { invoke: { src: sum, input: 2, onDone: { guard: event.output == 3, target: b } } } } }`,
  });
  expect(status).toBe('success');
});
