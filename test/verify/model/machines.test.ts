import { FINAL, machine, ofMachines, ofMission, send } from './support.ts';

const caller = machine({ done: { ...FINAL, entry: send('b', 'go') } });
const waiter = machine({ waiting: { on: { go: 'done' } }, done: FINAL });

test('a single message is enough over a reliable link, and its loss is the one step to being stuck', async () => {
  expect((await ofMachines({ a: caller, b: waiter }, { link: 'reliable' })).ok).toBe(true);
  const { findings } = await ofMachines({ a: caller, b: waiter });
  expect(findings).toMatchObject([{ kind: 'stuck', trace: ['The link loses "go" from a to b.'] }]);
});

test('a message that is repeated until it is answered gets through, but the last answer may not', async () => {
  const asking = { entry: send('b', 'go'), after: { 100: { target: 'asking', reenter: true } }, on: { ok: 'done' } };
  const b = machine({ waiting: { on: { go: 'done' } }, done: { ...FINAL, entry: send('a', 'ok') } });
  const { findings } = await ofMachines({ a: machine({ asking, done: FINAL }), b });
  expect(findings[0].message).toMatch(/^a can never finish/);
  const patient = { ...asking, after: { ...asking.after, 9000: 'gave-up' } };
  const a = machine({ asking: patient, done: FINAL, 'gave-up': { ...FINAL, tags: ['failure'] } });
  expect((await ofMachines({ a, b })).findings[0].message).toMatch(/^b can never finish once a has given up/);
});

test("an event that a teammate sends is not the environment's, though it is never sent or goes elsewhere", async () => {
  const polite = (other) => machine({ waiting: { on: { go: 'done' } }, done: { ...FINAL, entry: send(other, 'go') } });
  expect((await ofMachines({ a: polite('b'), b: polite('a') })).kinds).toEqual(['stuck', 'unreachable']);
  expect((await ofMachines({ a: caller, b: waiter, c: waiter }, { link: 'reliable' })).kinds).toContain('stuck');
  expect((await ofMachines({ b: waiter })).assumptions).toEqual(['b: no teammate sends "go", so the environment may']);
});

test('a longer timer may fire first, and one that has fired does not fire again', async () => {
  const racing = machine({ racing: { after: { 1: 'done', 99999: 'trap' } }, trap: {}, done: FINAL });
  expect((await ofMachines({ a: racing })).findings[0].trace).toEqual([
    'a: the timer "99999" of racing runs out. It goes to trap.',
  ]);
  const once = machine({ calling: { after: { 1: { actions: send('b', 'go') } }, on: { tired: 'done' } }, done: FINAL });
  expect((await ofMachines({ a: once, b: waiter })).findings.map(({ trace }) => trace.length)).toContain(2);
});

test('parallel, history and passing states are followed, and only the outermost unreachable state is named', async () => {
  const region = (event) => machine({ open: { on: { [event]: 'shut' } }, shut: FINAL });
  const a = machine({
    passing: { always: 'working' },
    working: {
      ...machine({ one: { on: { next: 'two' } }, two: { on: { end: '#a.both' } }, back: { type: 'history' } }),
      on: { pause: 'paused' },
    },
    paused: { on: { resume: 'working.back' } },
    both: { type: 'parallel', states: { left: region('l'), right: region('r') }, onDone: 'done' },
    attic: machine({ inner: {} }),
    done: FINAL,
  });
  const { findings, states } = await ofMachines({ a });
  expect(findings.map(({ message }) => message)).toEqual(['a can never reach the state "attic".']);
  expect(states).toBeGreaterThanOrEqual(8);
});

test("a skill's failure that nothing handles is no way out, but it can strand a teammate", async () => {
  const holding = machine({ holding: { invoke: { src: 'hold' }, on: { go: 'done' } }, done: FINAL });
  expect((await ofMachines({ a: caller, b: holding })).findings[0].trace).toEqual(['The link loses "go" from a to b.']);
  const worker = machine({
    working: { invoke: { src: 'work', onDone: 'done' } },
    done: { ...FINAL, entry: send('b', 'go') },
  });
  const { findings } = await ofMachines({ a: worker, b: waiter }, { link: 'reliable' });
  expect(findings[0].trace).toEqual(['a: work fails. It breaks off.']);
  expect(
    (await ofMachines({ a: machine({ working: { invoke: { src: 'work', onDone: 'done' } }, done: FINAL }) })).ok,
  ).toBe(true);
});

test('an error in a guard is a finding, with its cause', async () => {
  const a = machine({ idle: { on: { go: { guard: 'laps < 3', target: 'done' }, end: 'done' } }, done: FINAL });
  expect((await ofMachines({ a })).findings[0].message).toMatch(
    /stopped at an error \(.*nothing has been written to "laps"/,
  );
});

test('data that a teammate sends is followed, and either of two copies that meet may be the one that arrives', async () => {
  const a = machine({ done: { ...FINAL, entry: [send('b', 'go', { data: 1 }), send('b', 'go', { data: 2 })] } });
  const go = [{ guard: 'event.data == 1', target: 'one' }, { guard: 'event.data == 2', target: 'two' }, 'other'];
  const b = machine({ waiting: { on: { go } }, one: FINAL, two: FINAL, other: FINAL });
  const { findings } = await ofMachines({ a, b }, { link: 'reliable' });
  expect(findings.map(({ message }) => message)).toEqual(['b can never reach the state "other".']);
});

test.each([
  ['event.data.range < 1 m', /reads data that it cannot bound/],
  ['isNear', /has no implementation/],
])('the guard "%s" is tried both ways, and the search is incomplete', async (guard, cause) => {
  const a = machine({ idle: { on: { seen: [{ guard, target: 'done' }, 'trap'] } }, trap: {}, done: FINAL });
  expect(await ofMachines({ a })).toMatchObject({
    ok: false,
    complete: false,
    kinds: ['stuck'],
    causes: [expect.stringMatching(cause)],
  });
});

const inCode = (context, states, options = {}) =>
  ofMission(
    'use: [m.js]\ndo: { machine: m }',
    {
      'm.js': `import { assign, createMachine, enqueueActions, fromPromise, raise } from 'xstate';
        export const m = createMachine({ id: 'm', context: ${context}, initial: 's', states: { ${states}, done: { type: 'final' } } });`,
    },
    options,
  );

test('a counter with a limit is counted out, and one without makes the search incomplete', async () => {
  const count = 'actions: assign({ n: ({ context }) => context.n + 1 })';
  const bounded = await inCode(
    '{ n: 0 }',
    `s: { on: { lap: [{ guard: ({ context }) => context.n < 5, ${count} }, 'done'] } }`,
  );
  expect(bounded).toMatchObject({ ok: true, states: 7 });
  const endless = await inCode('{ n: 0 }', `s: { on: { lap: { ${count} }, end: 'done' } }`, { maxStates: 300 });
  expect(endless).toMatchObject({
    ok: false,
    complete: false,
    findings: [],
    causes: [expect.stringMatching(/--max-states/)],
  });
});

test.each([
  ['a comparison', "assign({ ok: ({ event }) => event.data === 'yes' })"],
  ['a choice of keys', "assign(({ event }) => (event.data === 'no' ? { ok: false } : {}))"],
  ['a copy and a comparison', "assign(({ event: { data } }) => ({ data, ok: data === 'no' ? 0 : 1 }))"],
  [
    'a queue of actions',
    "enqueueActions(({ event, enqueue }) => event.data === 'no' && enqueue.assign({ ok: false }))",
  ],
  ['a set', 'assign({ seen: () => new Set([1]) })'],
])('%s that hides unknown or opaque data in the context never gives ok', async (_, action) => {
  const states = `s: { on: { told: { target: 't', actions: ${action} } } }, t: { on: { go: { guard: ({ context }) => context.ok, target: 'done' } } }`;
  expect(await inCode('{ ok: true }', states)).toMatchObject({ ok: false, complete: false });
});

test("a raised event is not the environment's, and an actor of the machine's own cannot be followed", async () => {
  const raising = "s: { entry: raise({ type: 'late' }, { delay: 5 }), on: { late: 'done' } }";
  expect(await inCode('{}', raising)).toMatchObject({ ok: true, assumptions: [] });
  const own = await inCode('{}', "s: { invoke: { src: fromPromise(async () => 1), onDone: 'done' } }");
  expect(own).toMatchObject({ ok: false, findings: [], causes: [expect.stringMatching(/actor of its own/)] });
});

test('a counter with no limit is named as the cause, well within the budget', async () => {
  const text = 'do: [{ set: { n: 0 } }, { do: [{ receive: lap }, { set: { n: $(n + 1) } }], repeat: forever }]';
  expect(await ofMission(text)).toMatchObject({
    ok: false,
    findings: [],
    causes: [expect.stringMatching(/keeps growing/)],
  });
});

test("a message that an initial transition sends is a teammate's, and can be lost", async () => {
  const a = { initial: { target: 'done', actions: send('b', 'go') }, states: { done: FINAL } };
  expect((await ofMachines({ a, b: waiter })).findings[0].trace).toEqual(['The link loses "go" from a to b.']);
});

test('a message that only running the code reveals never gives ok', async () => {
  const files = {
    'm.js': `import { createMachine, enqueueActions } from 'xstate';
      const entry = enqueueActions(({ enqueue }) => enqueue(${JSON.stringify(send('b', 'go'))}));
      export const m = createMachine({ id: 'm', initial: 'done', states: { done: { type: 'final', entry } } });`,
  };
  const mission = 'use: [m.js]\nrobots: { a: { do: { machine: m } }, b: { do: { receive: go } } }';
  expect(await ofMission(mission, files)).toMatchObject({ ok: false, causes: [expect.stringMatching(/sends "go"/)] });
});

test('a named delay with no implementation is a timer, before which other things can happen', async () => {
  const a = machine({ idle: { after: { timeout: 'done' }, on: { slip: 'trap' } }, trap: {}, done: FINAL });
  expect((await ofMachines({ a })).kinds).toEqual(['stuck']);
});
