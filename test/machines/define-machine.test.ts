import { NEVER } from 'rxjs';
import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { duration } from '../../core/values/quantities.ts';
import { defineMachine } from '../../machines/define-machine.ts';
import { workbench } from '../support/workbench.ts';

const cruise = defineSkill({
  name: 'cruise',
  summary: '',
  inputs: { pace: z.number().default(1), time: duration.optional() },
  drives: ['base'],
  run({ base, inputs, clock }) {
    base.drive({ forward: inputs.pace });
    return inputs.time === undefined ? NEVER : clock.sleep(inputs.time);
  },
});
const machine = (states, more = {}) =>
  defineMachine({ config: { id: 'm', initial: Object.keys(states)[0], states }, ...more });
const statesSeen = (bench) => bench.eventsOf('state').map(({ t, state }) => [t, state]);

test('states invoke skills by name, and the wheels pass from one to the next without a stop', async () => {
  const bench = workbench({ tasks: [cruise] });
  const result = await bench.run(
    machine({
      out: { invoke: { src: 'cruise', input: { time: '2 s' }, onDone: 'back' } },
      back: { invoke: { src: 'cruise', input: { pace: '$pace' } }, after: { 500: 'home' } },
      home: { type: 'final' },
    }),
    { pace: -1 },
  );
  expect(result).toMatchObject({ status: 'success', at: 2.5 });
  expect(statesSeen(bench)).toEqual([
    [0, 'out'],
    [2, 'back'],
    [2.5, 'home'],
  ]);
  expect(bench.wire).toEqual([
    [0, 'rover.base', { forward: 1 }],
    [2, 'rover.base', { forward: -1 }],
    [2.5, 'rover.base', 'stop'],
  ]);
});

test.each([
  ['an action', { actions: 'explode' }],
  ['a guard', { guard: 'explode', target: 'driving' }],
])('when %s throws, the invoked skill is halted and the machine fails', async (_, transition) => {
  const explode = () => {
    throw new Error('bang');
  };
  const bench = workbench({ tasks: [cruise] });
  const result = await bench.run(
    machine(
      { driving: { invoke: { src: 'cruise' }, after: { 1000: transition } } },
      { actions: { explode }, guards: { explode } },
    ),
  );
  expect(result.reason).toMatch(/^rover: m: .*bang/s);
  expect(bench.wire.at(-1)).toEqual([1, 'rover.base', 'stop']);
});

test('a final state tagged failure fails with its description', async () => {
  const result = await workbench().run(
    machine({ lost: { type: 'final', tags: 'failure', description: 'no way home' } }),
  );
  expect(result.reason).toBe('rover: m: no way home');
});

test("a skill's failure reaches the top with its own place, unless the state handles it", async () => {
  const jam = defineSkill({ name: 'jam', summary: '', run: () => Promise.reject(new Error('jammed')) });
  const unhandled = await workbench({ tasks: [jam] }).run(machine({ a: { invoke: { src: 'jam' } } }));
  expect(unhandled.reason).toBe('rover: m/a/jam: jammed');
  const handled = machine({ a: { invoke: { src: 'jam', onError: 'b' } }, b: { type: 'final' } });
  expect((await workbench({ tasks: [jam] }).run(handled)).status).toBe('success');
});

test('messages reach a machine only from the robots that it listens to, and never as internal events', async () => {
  const bench = workbench({ robots: ['rover', 'boss', 'stranger'] });
  const waiting = { on: { go: 'done', 'xstate.after.1.m': 'done' } };
  const result = bench.start(machine({ waiting, done: { type: 'final' } }, { listensTo: ['boss'] }));
  bench.link.send({ from: 'stranger', to: 'rover', event: 'go' });
  bench.link.send({ from: 'boss', to: 'rover', event: 'xstate.after.1.m' });
  await bench.clock.run(1);
  expect(result.status).toBe('running');
  const entry = { type: 'send', params: { to: '$worker', event: 'go' } };
  bench.start(machine({ ordered: { type: 'final', entry } }), { worker: 'rover' }, 'boss');
  await bench.clock.run(2);
  expect(result.status).toBe('success');
});

test("a skill's emitted event moves its machine, and nested and parallel states are named in full", async () => {
  const spot = defineSkill({
    name: 'spot',
    summary: '',
    emits: ['seen'],
    async run({ clock, emit }) {
      await clock.sleep(1);
      emit('seen');
      await clock.sleep(100);
    },
  });
  const bench = workbench({ tasks: [spot] });
  await bench.run(
    machine({
      looking: { initial: 'left', states: { left: { invoke: { src: 'spot' } } }, on: { seen: 'busy' } },
      busy: { type: 'parallel', states: { arm: { initial: 'up', states: { up: {} } }, wheels: {} } },
    }),
  );
  expect(statesSeen(bench)).toEqual([
    [0, 'looking.left'],
    [1, 'busy.arm.up, busy.wheels'],
  ]);
  expect(bench.eventsOf('task').at(-1)).toMatchObject({ t: 1, path: 'm/looking.left/spot', phase: 'halted' });
});

test('a halted machine halts its skill and drops its timers', async () => {
  const bench = workbench({ tasks: [cruise] });
  const result = bench.start(machine({ a: { invoke: { src: 'cruise' }, after: { 5000: 'b' } }, b: {} }));
  bench.clock.after(1, result.halt);
  await bench.clock.run();
  expect(bench.wire.at(-1)).toEqual([1, 'rover.base', 'stop']);
  expect(bench.clock.now()).toBe(1);
});

test('a $name that nobody supplies is a missing input', async () => {
  const entry = { type: 'send', params: { to: '$boss', event: 'hello' } };
  expect((await workbench().run(machine({ a: { entry } }))).reason).toMatch(/bad input "boss"/);
});
