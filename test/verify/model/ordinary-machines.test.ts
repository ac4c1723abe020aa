import { join } from 'node:path';
import { folderWith } from '../../support/project.ts';
import { ofMission, verified } from './support.ts';

const IMPORTS = `import { assign, createMachine, enqueueActions, fromCallback, fromPromise, not, raise, sendParent, sendTo, setup, spawnChild } from 'xstate';
  const FINAL = { type: 'final' };`;
const alone = (source) => verified(join(folderWith({ 'm.js': `${IMPORTS}\n${source}` }), 'm.js'));
const withStates = (context, states, before = '') =>
  alone(
    `${before}\nexport const m = createMachine({ id: 'm', context: ${context}, initial: 's', states: { ${states}, done: FINAL } });`,
  );
const listing = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

test('a stopwatch, which has no end, keeps counting and reads the wall clock, is ok', async () => {
  const verdict = await alone(`export const m = createMachine({
    id: 'stopwatch', initial: 'stopped', context: { ticks: 0, laps: [], since: null },
    on: { reset: { target: '.stopped', actions: assign({ ticks: 0, laps: [] }) } },
    states: {
      stopped: { on: { start: { target: 'running', actions: assign({ since: () => Date.now() }) } } },
      running: {
        invoke: { src: fromCallback(({ sendBack }) => { setInterval(() => sendBack({ type: 'tick' }), 10); }) },
        on: {
          tick: { actions: assign({ ticks: ({ context }) => context.ticks + 1 }) },
          lap: { actions: assign(({ context }) => ({ ...context, laps: [...context.laps, context.ticks] })) },
          stop: 'stopped',
        },
      },
    } });`);
  expect(verdict).toMatchObject({ ok: true, assumptions: listing(/"stopwatch.ticks" keeps changing/) });
});

test('a login form counts its tries exactly, beside data from outside, and its dead end is found', async () => {
  const form = (locked) =>
    alone(`export const m = setup({
    actors: { signIn: fromPromise(() => fetch('/login')) },
    guards: { isValid: ({ context }) => context.email.includes('@'), hasTries: ({ context }) => context.tries < 3 },
  }).createMachine({
    id: 'login', initial: 'editing', context: { email: '', tries: 0, error: null },
    states: {
      editing: { on: {
        type: { actions: assign(({ context, event }) => ({ ...context, email: event.value.trim() })) },
        submit: [{ guard: 'isValid', target: 'asking' }, { guard: not('isValid') }],
      } },
      asking: { invoke: { src: 'signIn', input: ({ context }) => ({ email: context.email }), onDone: 'in',
        onError: { target: 'refused', actions: assign(({ context, event }) => ({ tries: context.tries + 1, error: event.error.message })) } } },
      refused: { always: [{ guard: 'hasTries', target: 'editing' }, 'locked'] },
      locked: ${locked}, in: FINAL,
    } });`);
  expect(await form('FINAL')).toMatchObject({
    ok: true,
    assumptions: listing(/the guard "isValid" of login reads data/),
  });
  const [{ message, steps }] = (await form('{}')).findings;
  expect([message, steps.filter(({ kind }) => kind === 'fails').length]).toEqual([
    expect.stringMatching(/in locked/),
    3,
  ]);
});

test('a traffic light is ok, unless it has a state with no way out', async () => {
  const light = (more) =>
    alone(`export const m = createMachine({ id: 'light', initial: 'green', states: {
    green: { after: { 9000: 'red' }, on: { fault: 'dark' } }, red: { after: { 5000: 'green' } }, dark: { ${more} } } });`);
  expect((await light("on: { mended: 'red' }")).ok).toBe(true);
  expect((await light('')).findings).toMatchObject([{ message: 'light can never go on once light is in dark.' }]);
});

describe('a counter', () => {
  const count = 'actions: assign({ n: ({ context }) => context.n + 1 })';
  const until = (test) =>
    withStates(
      '{ n: 0 }',
      `s: { on: { lap: { ${count} }, end: { guard: ({ context }) => ${test}, target: 'done' } } }`,
    );

  test('with a limit is counted out', async () => {
    const bounded = await withStates(
      '{ n: 0 }',
      `s: { on: { lap: [{ guard: ({ context }) => context.n < 50, ${count} }, 'done'] } }`,
    );
    expect(bounded).toMatchObject({ ok: true, states: 52 });
  });

  test.each([
    ['context.n >= 3', []],
    ['context.n >= 5000', []],
    ['context.n % 7 === 0', []],
    ['context.n < 20', ['stuck']],
  ])('with none, tested by %s, has the findings %j', async (test, kinds) => {
    expect(await until(test)).toMatchObject({ complete: true, kinds });
  });
});

test.each([
  ['a comparison', "assign({ ok: ({ event }) => event.data === 'yes' })"],
  ['a choice of keys', "assign(({ event }) => (event.data === 'no' ? { ok: false } : {}))"],
  ['a copy and a comparison', "assign(({ event: { data } }) => ({ data, ok: data === 'no' ? 0 : 1 }))"],
  ['a test for a secret', 'assign(({ event }) => ({ ok: event.code !== process.pid }))'],
  [
    'a queue of actions',
    "enqueueActions(({ event, enqueue }) => event.data === 'no' && enqueue.assign({ ok: false }))",
  ],
  ['chance', 'assign({ ok: () => Math.random() < 2 })'],
])('%s hides no unknown data in the context', async (_, action) => {
  const states = `s: { on: { told: { target: 't', actions: ${action} } } }, t: { on: { go: { guard: ({ context }) => context.ok, target: 'done' } } }`;
  expect(await withStates('{ ok: true }', states)).toMatchObject({ complete: true, kinds: ['stuck'] });
});

test("an event that the machine raises is not the environment's, and a computed delay has its place in the order", async () => {
  const raising = (ms) =>
    `s: { entry: enqueueActions(({ enqueue }) => enqueue.raise({ type: 'late' }, { delay: ({ context }) => context.ms })), on: { late: 'trap' }, after: { ${ms}: 'done' } }, trap: {}`;
  expect(await withStates('{ ms: 50 }', raising(10))).toMatchObject({ kinds: ['unreachable'], assumptions: [] });
  expect((await withStates('{ ms: 50 }', raising(90))).kinds).toEqual(['stuck']);
});

test.each([
  ['spawnChild', "spawnChild(worker, { id: 'w', input: { factor: 2 } })", "'w'"],
  ['spawn', 'assign({ ref: ({ spawn }) => spawn(worker, { input: { factor: 2 } }) })', '({ context }) => context.ref'],
])('a child machine from %s is followed, with its input, its timers and what it sends', async (_, start, target) => {
  const worker = `const worker = createMachine({ context: ({ input }) => input, initial: 'idle', states: {
    idle: { on: { job: { target: 'busy', actions: assign({ n: ({ event }) => event.n }) } } },
    busy: { after: { 100: { target: 'idle', actions: sendParent(({ context }) => ({ type: 'result', n: context.n * context.factor })) } } } } });`;
  const states = (wanted) => `s: { entry: ${start}, on: { go: 't' } },
    t: { entry: sendTo(${target}, { type: 'job', n: 3 }), on: { result: { guard: ({ event }) => event.n === ${wanted}, target: 'done' } } }`;
  expect((await withStates('{}', states(6), worker)).ok).toBe(true);
  expect((await withStates('{}', states(7), worker)).kinds).toEqual(['stuck', 'unreachable']);
});

test("a machine's input and output are followed, through a child that runs a task and talks", async () => {
  const files = {
    'm.js': `${IMPORTS}
    const child = createMachine({ context: ({ input }) => input, initial: 's', output: ({ context }) => context.n + 1, states: {
      s: { invoke: { src: 'wait', input: { for: 1 }, onDone: 'done' } },
      done: { ...FINAL, entry: { type: 'send', params: ({ context }) => ({ to: 'b', event: 'n' + context.n, confirmed: true }) } } } });
    export const m = createMachine({ id: 'm', context: ({ input }) => ({ n: input.n }), initial: 's', output: ({ context }) => ({ total: context.n }), states: {
      s: { invoke: { src: child, input: ({ context }) => context, onDone: { target: 'done', actions: assign({ n: ({ event }) => event.output }) } } }, done: FINAL } });`,
  };
  const team = (total) =>
    `use: [m.js]\nrobots:\n  a: { do: [{ machine: m, with: { n: 4 }, into: { total: total } }, wait-until: total == ${total}] }\n  b: { do: { receive: n4 } }`;
  expect(await ofMission(team(5), files)).toMatchObject({ ok: true, assumptions: [] });
  expect((await ofMission(team(4), files)).kinds).toEqual(['stuck']);
});

test.each([
  '({ [event.field]: event.value })',
  'event.values',
  '({ ...context, ...event.values })',
  '({ ...context, ...event })',
  "({ user: event.name === ROOT ? 'admin' : '' })",
])('a form that is filled in by %s can be sent', async (changes) => {
  const form = `s: { on: { change: { actions: assign(({ context, event }) => ${changes}) },
    send: { guard: ({ context }) => context.user !== '', target: 'done' } } }`;
  expect((await withStates("{ user: '' }", form, "const ROOT = 'root';")).ok).toBe(true);
});

test.each(['context.n === LIMIT', 'context.n / 60 === 3'])('a large counter can meet %s', async (test) => {
  const counting = `s: { on: { up: { actions: assign({ n: ({ context }) => context.n + 1 }) },
    end: { guard: ({ context }) => ${test}, target: 'done' } } }`;
  const { findings } = await withStates('{ n: 0 }', counting, 'const LIMIT = 200;');
  expect(findings).toEqual([]);
});

test('two counters whose values multiply are followed less closely', async () => {
  const up = (key) => `${key}: { actions: assign({ ${key}: ({ context }) => context.${key} + 1 }) }`;
  const end = "end: { guard: ({ context }) => context.a > 2 && context.b > 2, target: 'done' }";
  const verdict = await withStates('{ a: 0, b: 0 }', `s: { on: { ${up('a')}, ${up('b')}, ${end} } }`);
  expect(verdict).toMatchObject({ ok: true, assumptions: listing(/"m.a" is followed through 16 values/) });
});

test.each([
  ['({ context }) => context.t > 5', '({ context }) => context.t <= 5', true],
  ['({ context }) => context.t > LIMIT', '({ context }) => context.t <= LIMIT', true],
  ['({ context }) => context.t', '({ context }) => !context.t', true],
  ['({ context }) => context.t > 5', '({ context }) => context.t < 5', false],
  ['above(5)', 'not(above(5))', true],
  ['above(9)', 'not(above(5))', false],
])('that %s or %s is certain: %s', async (first, second, isCertain) => {
  const states = `s: { on: { read: { target: 'choosing', actions: assign({ t: ({ event }) => event.t }) } } },
    choosing: { always: [{ guard: ${first}, target: 'done' }, { guard: ${second}, target: 'done' }] }`;
  const before = 'const LIMIT = 5; const above = (least) => ({ context }) => context.t > least;';
  expect((await withStates('{ t: 0 }', states, before)).ok).toBe(isCertain);
});
