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
  const patient = {
    ...machine({ again: { ...asking, after: { 100: { target: 'again', reenter: true } }, on: {} } }),
    on: asking.on,
    after: { 9000: 'gave-up' },
  };
  const a = machine({ asking: patient, done: FINAL, 'gave-up': { ...FINAL, tags: ['failure'] } });
  expect((await ofMachines({ a, b })).findings[0].message).toMatch(/^b can never finish once a has given up/);
});

test("an event that a teammate sends is not the environment's, though it is never sent or goes elsewhere", async () => {
  const polite = (other) => machine({ waiting: { on: { go: 'done' } }, done: { ...FINAL, entry: send(other, 'go') } });
  expect((await ofMachines({ a: polite('b'), b: polite('a') })).kinds).toEqual(['stuck', 'unreachable']);
  expect((await ofMachines({ a: caller, b: waiter, c: waiter }, { link: 'reliable' })).kinds).toContain('stuck');
  expect((await ofMachines({ b: waiter })).assumptions).toEqual(['b: no teammate sends "go", so the environment may']);
});

test('a longer timer never fires first, and one that has fired does not fire again', async () => {
  const racing = machine({ racing: { after: { 1: 'done', 99999: 'trap' } }, trap: {}, done: FINAL });
  expect((await ofMachines({ a: racing })).ok).toBe(true);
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

test('data that a teammate sends is followed, and either of two copies may arrive first', async () => {
  const a = machine({ done: { ...FINAL, entry: [send('b', 'go', { data: 1 }), send('b', 'go', { data: 2 })] } });
  const go = [{ guard: 'event.data == 1', target: 'one' }, { guard: 'event.data == 2', target: 'two' }, 'other'];
  const b = machine({ waiting: { on: { go } }, one: FINAL, two: FINAL, other: FINAL });
  const { findings } = await ofMachines({ a, b }, { link: 'reliable' });
  expect(findings.map(({ message }) => message)).toEqual(['b can never reach the state "other".']);
});

test.each([
  [
    'event.data.range < 1 m',
    { complete: true, assumptions: expect.arrayContaining([expect.stringMatching(/from outside/)]) },
  ],
  ['isNear', { complete: false, causes: [expect.stringMatching(/has no implementation/)] }],
])('the guard "%s" is tried both ways', async (guard, verdict) => {
  const a = machine({ idle: { on: { seen: [{ guard, target: 'done' }, 'trap'] } }, trap: {}, done: FINAL });
  expect(await ofMachines({ a })).toMatchObject({ ok: false, kinds: ['stuck'], ...verdict });
});

test("a message that an initial transition sends is a teammate's, and can be lost", async () => {
  const a = { initial: { target: 'done', actions: send('b', 'go') }, states: { done: FINAL } };
  expect((await ofMachines({ a, b: waiter })).findings[0].trace).toEqual(['The link loses "go" from a to b.']);
});

test("a message that only running the code reveals is a teammate's too", async () => {
  const files = {
    'm.js': `import { createMachine, enqueueActions } from 'xstate';
      const entry = enqueueActions(({ enqueue }) => enqueue(${JSON.stringify(send('b', 'go'))}));
      export const m = createMachine({ id: 'm', initial: 'done', states: { done: { type: 'final', entry } } });`,
  };
  const mission = 'use: [m.js]\nrobots: { a: { do: { machine: m } }, b: { do: { receive: go } } }';
  expect((await ofMission(mission, files)).findings).toMatchObject([{ trace: ['The link loses "go" from a to b.'] }]);
});

test('a named delay with no implementation is a timer, before which other things can happen', async () => {
  const a = machine({ idle: { after: { timeout: 'done' }, on: { slip: 'trap' } }, trap: {}, done: FINAL });
  expect((await ofMachines({ a })).kinds).toEqual(['stuck']);
});
