import { NEVER, of } from 'rxjs';
import {
  assign,
  createMachine,
  emit,
  enqueueActions,
  fromCallback,
  fromEventObservable,
  fromObservable,
  fromPromise,
  fromTransition,
  log,
  raise,
  sendParent,
  sendTo,
  setup,
  spawnChild,
  stopChild,
} from 'xstate';
import { z } from 'zod';
import { defineSkill, fromTask, teamActions } from '../../index.ts';
import { adoptMachine } from '../../machines/define-machine.ts';
import { crashAt, missionFrom, withSaveAt } from '../support/checkpoints.ts';
import { finish } from '../support/missions.ts';
import { workbench } from '../support/workbench.ts';

const cruise = defineSkill({
  name: 'cruise',
  summary: '',
  drives: ['base'],
  run({ base }) {
    base.drive({ forward: 1 });
    return NEVER;
  },
});
const explode = () => {
  throw new Error('bang');
};
const final = { type: 'final' };
const logic = (states, implementations = {}, id = 'm') =>
  setup(implementations).createMachine({ id, context: {}, initial: Object.keys(states)[0], states });
const machine = (states, implementations) => adoptMachine(logic(states, implementations));
const driveThenStop = (seconds) => [
  [0, 'rover.base', { forward: 1 }],
  [seconds, 'rover.base', 'stop'],
];

describe.each([
  ['spawnChild', spawnChild('go', { id: 'it' })],
  ['spawn in assign', assign({ it: ({ spawn }) => spawn('go', { id: 'it' }) })],
  ['enqueueActions', enqueueActions(({ enqueue }) => enqueue.spawnChild(fromTask(cruise), { id: 'it' }))],
  ['its name alone', assign({ it: ({ spawn }) => spawn('cruise', { id: 'it' }) })],
])('a skill that is spawned by %s', (_, entry) => {
  test.each([
    ['stopChild', { entry: stopChild('it') }],
    ['the end of the machine', final],
    ['a throw', { entry: explode }],
  ])('outlives its state, and is halted by %s', async (_, c) => {
    const bench = workbench({ tasks: [cruise] });
    const states = { a: { entry, after: { 1000: 'b' } }, b: { after: { 1000: 'c' } }, c };
    await bench.run(machine(states, { actors: { go: fromTask(cruise) } }));
    expect(bench.wire).toEqual(driveThenStop(2));
  });
});

test('a second spawned skill is refused the wheels, and a name that is no task fails the machine', async () => {
  const reasonOf = async (...names) =>
    (await workbench({ tasks: [cruise] }).run(machine({ a: { entry: names.map((name) => spawnChild(name)) } }))).reason;
  expect(await reasonOf('cruise', 'cruise')).toMatch(/base/);
  expect(await reasonOf('cruse')).toMatch(/no task "cruse".*"cruise"/);
});

test("a child machine's throw stops its skill and its own actors, though its parent carries on", async () => {
  let isCleanedUp = false;
  const listen = fromCallback(() => () => (isCleanedUp = true));
  const child = logic({ a: { invoke: [{ src: 'cruise' }, { src: listen }], after: { 1000: { actions: explode } } } });
  const bench = workbench({ tasks: [cruise] });
  const result = await bench.run(
    machine({ busy: { invoke: { src: 'child', onError: 'b' } }, b: {} }, { actors: { child } }),
  );
  expect([result.status, isCleanedUp]).toEqual(['running', true]);
  expect(bench.wire).toEqual(driveThenStop(1));
  expect(bench.eventsOf('task').at(-1).path).toBe('m/busy/child/a/cruise');
});

test('an output that a spawned skill or a child machine has set goes safe when the machine fails', async () => {
  const light = { src: 'set-output', input: { value: true } };
  for (const entry of [spawnChild(light.src, light), spawnChild(logic({ a: { invoke: light } }))]) {
    const use = [logic({ a: { entry, after: { 1000: 'b' } }, b: { ...final, tags: 'failure' } })];
    const model = {
      version: 1,
      name: 'lamp',
      size: { length: 1, width: 1, height: 1 },
      devices: { lamp: { kind: 'output' } },
    };
    const mission = await missionFrom({
      use,
      world: 'yard',
      model,
      do: [{ machine: 'm', force: 'success' }, { wait: 1 }],
    });
    const { events } = await finish(mission);
    const commands = events.filter(({ type }) => type === 'command').map(({ t, command }) => [t, command]);
    expect(commands).toEqual([
      [0, true],
      [1, false],
    ]);
  }
});

test("a placeholder never hides send or reply, in a child machine either, and a payload's fields are the event's", async () => {
  const bench = workbench({ robots: ['rover', 'boss'] });
  const heard = [];
  bench.start(machine({ a: { on: { '*': { actions: ({ event }) => heard.push(event) } } } }), {}, 'boss');
  const data = { digits: 42, type: 'forged', from: 'forged' };
  const entry = enqueueActions(({ enqueue }) => enqueue({ type: 'send', params: { to: 'boss', event: 'code', data } }));
  const child = logic({ a: { entry } }, { actions: { send: () => undefined } });
  await bench.run(machine({ a: { entry, invoke: { src: child } } }, { actions: teamActions() }));
  expect(heard).toEqual(Array(2).fill({ type: 'code', from: 'rover', digits: 42, data }));
});

test('promises, callbacks, observables, reducers and child machines work together, with no warning', async () => {
  const note = (text) => log(({ event }) => `${text} ${event.output ?? event.snapshot?.context ?? event.n}`);
  const actors = {
    double: fromPromise(async ({ input }) => input * 2),
    echo: fromCallback(({ receive, sendBack }) => receive(({ n }) => sendBack({ type: 'echoed', n }))),
    values: fromObservable(() => of(5)),
    events: fromEventObservable(() => of({ type: 'seen', n: 6 })),
    sum: fromTransition((sum, { n }) => sum + n, 1),
    child: createMachine({
      entry: [sendTo(({ system }) => system.get('total'), { type: 'add', n: 7 }), sendParent({ type: 'born', n: 9 })],
    }),
  };
  const states = {
    a: { invoke: { src: 'double', input: 2, onDone: { target: 'b', actions: note('double') } } },
    b: {
      invoke: { id: 'e', src: 'echo' },
      entry: sendTo('e', { type: 'say', n: 3 }),
      on: { echoed: { target: 'c', actions: note('echo') } },
    },
    c: {
      invoke: {
        src: 'values',
        onSnapshot: { guard: ({ event }) => event.snapshot.context, actions: note('value') },
        onDone: 'd',
      },
    },
    d: { invoke: { src: 'events' }, on: { seen: { target: 'e', actions: note('event') } } },
    e: {
      invoke: [{ src: 'sum', systemId: 'total' }, { src: 'child' }],
      on: { born: 'f' },
      exit: log(({ system }) => system.get('total').getSnapshot().context),
    },
    f: final,
  };
  const bench = workbench();
  const { reason, at } = await bench.run(machine(states, { actors }));
  expect({ reason, at }).toEqual({ at: 0 });
  expect(bench.eventsOf('note').map(({ text }) => text)).toEqual(['double 4', 'echo 3', 'value 5', 'event 6', '8']);
});

test('virtual time waits for a callback on the wall clock, and races on once that has stopped', async () => {
  const ticker = fromCallback(({ sendBack }) => {
    const timer = setInterval(() => sendBack({ type: 'tick' }), 5);
    return () => clearInterval(timer);
  });
  const states = {
    a: { invoke: { src: ticker }, on: { tick: 'b' }, after: { '10 min': {} } },
    b: { after: { '1 h': 'c' } },
    c: final,
  };
  expect((await workbench().run(machine(states), {}, 5000)).status).toBe('success');
});

test('virtual time waits for a callback that starts its timer after an await', async () => {
  const late = fromCallback(({ sendBack }) => {
    void Promise.resolve().then(() => setTimeout(() => sendBack({ type: 'tick' }), 20));
  });
  const states = { a: { invoke: { src: late }, on: { tick: 'b' }, after: { '1 min': 'c' } }, b: final, c: {} };
  expect((await workbench().run(machine(states), {}, 100)).status).toBe('success');
});

test('an action that starts a timer on the wall clock is named once', async () => {
  const entry = () => setTimeout(() => undefined, 1);
  const bench = workbench();
  await bench.run(machine({ a: { entry, after: { 1: 'b' } }, b: { ...final, entry } }));
  expect(bench.eventsOf('note')).toMatchObject([{ text: expect.stringMatching(/^an action of m .* setTimeout/) }]);
});

test('a $name is filled in only where a message is written out, and text that is worked out stays text', async () => {
  const message = { to: 'desk', event: 'paid', data: '$coin' };
  const entry = [
    { type: 'send', params: message },
    { type: 'send', params: () => message },
    enqueueActions(({ enqueue }) => enqueue({ type: 'send', params: message })),
  ];
  const bench = workbench({ robots: ['rover', 'desk'] });
  await bench.run(machine({ a: { ...final, entry } }), { coin: 5 });
  const sent = bench.eventsOf('message').filter(({ phase }) => phase === 'sent');
  expect(sent.map(({ message }) => message.data)).toEqual([5, '$coin', '$coin']);
});

test.each([
  ['2 s', { status: 'success', at: 2 }],
  ['soon', { reason: expect.stringContaining('the delay "soon"') }],
])('a raise with the delay "%s" does not come at once', async (delay, result) => {
  const a = { entry: raise({ type: 'go' }, { delay }), on: { go: 'b' } };
  expect(await workbench().run(machine({ a, b: final }))).toMatchObject(result);
});

test('what a machine emits is reported, and reaches the machine that runs it as a task', async () => {
  const inner = logic({ a: { entry: emit({ type: 'found', at: 3 }) } }, {}, 'inner');
  const found = { guard: ({ event }) => event.at === 3, target: 'b' };
  const bench = workbench();
  const result = await bench.run(machine({ a: { invoke: { src: fromTask(inner) }, on: { found } }, b: final }));
  expect(result.status).toBe('success');
  expect(bench.eventsOf('report')).toMatchObject([{ path: 'm/a/inner', name: 'found', value: { at: 3 } }]);
});

test("spawned skills, with or without ids, and a child's skill carry on after a crash", async () => {
  const nap = defineSkill({
    name: 'nap',
    summary: '',
    inputs: { name: z.string() },
    async run({ inputs, clock, log }) {
      await clock.sleep(5);
      log(inputs.name);
    },
  });
  const actors = { rest: fromTask(nap), child: logic({ a: { invoke: { src: 'nap', input: { name: 'd' } } } }) };
  const spawned = (name, src = 'rest') => spawnChild(src, { input: { name } });
  const entry = [
    spawned('a'),
    spawned('b', fromTask(nap)),
    assign({ c: ({ spawn }) => spawn('rest', { input: { name: 'c' } }) }),
    spawnChild('child'),
  ];
  const states = { a: { entry, after: { 3000: { actions: spawned('e') }, 9000: 'b' } }, b: final };
  const mission = await missionFrom({ use: [logic(states, { actors })], do: withSaveAt(2, 'm') });
  const { status, notes } = await crashAt(2, mission);
  expect({ status, notes: notes.sort() }).toEqual({ status: 'success', notes: ['7 a', '7 b', '7 c', '7 d', '8 e'] });
});
