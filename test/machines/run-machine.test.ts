import { NEVER } from 'rxjs';
import { assign } from 'xstate';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { defineMachine } from '../../machines/define-machine.ts';
import { treeOf } from '../support/trees.ts';
import { workbench } from '../support/workbench.ts';

const skill = (name, run) => defineSkill({ name, summary: '', emits: ['next'], run });
const machine = (states, more) => defineMachine({ config: { id: 'm', initial: 'a', states }, ...more });

test('states that hand over in no time take turns on the queue, so that an endless loop of them can be stopped', async () => {
  const bench = workbench({ tasks: [skill('blink', () => undefined)] });
  let turns = 0;
  const count = () => (++turns < 50 ? bench.clock.soon(count) : result.halt());
  const result = bench.start(
    machine({
      a: { invoke: { src: 'blink', onDone: { target: 'b', guard: () => bench.events.length < 1000 } } },
      b: { invoke: { src: 'blink', onDone: 'a' } },
    }),
  );
  count();
  await bench.clock.run();
  expect(bench.eventsOf('state').length).toBeLessThan(60);
});

test('a circle of eventless transitions fails the machine', async () => {
  const result = await workbench().run(
    machine({ a: { after: { 1000: 'b' } }, b: { always: 'c' }, c: { always: 'b' } }),
  );
  expect(result).toMatchObject({ at: 1, reason: expect.stringMatching(/^rover: m: Infinite loop/) });
});

test("a skill's event comes before its result", async () => {
  const bench = workbench({ tasks: [skill('shout', ({ emit }) => emit('next'))] });
  await bench.run(
    machine({ a: { invoke: { src: 'shout', onDone: 'done' }, on: { next: 'heard' } }, done: {}, heard: {} }),
  );
  expect(bench.eventsOf('state').at(-1).state).toBe('heard');
});

test("a halted task's clean-up cannot move the machine on from a later state", async () => {
  const tasks = [skill('shout', ({ emit }) => emit('next')), skill('idle', () => NEVER)];
  const bench = workbench({ tasks: [treeOf('{ do: idle, finally: { do: shout, delay: 1 s } }', tasks)] });
  await bench.run(
    machine({ a: { invoke: { src: 'tree' }, after: { 1000: 'b' } }, b: { on: { next: 'c' } }, c: {} }),
    {},
    5,
  );
  expect(bench.eventsOf('task')).toContainEqual(expect.objectContaining({ t: 2, name: 'shout', phase: 'success' }));
  expect(bench.eventsOf('state').at(-1).state).toBe('b');
});

test('an async action that rejects fails the machine, and an async guard is refused', async () => {
  const more = {
    actions: {
      count: assign({ laps: 1 }),
      upload: async ({ context }) => Promise.reject(`lap ${context.laps} is lost`),
    },
    guards: { isClear: async () => false },
  };
  const reasonOf = async (a) => (await workbench().run(machine({ a, b: {} }, more))).reason;
  expect(await reasonOf({ entry: ['count', 'upload'] })).toBe('rover: m: lap 1 is lost');
  expect(await reasonOf({ entry: () => Promise.reject('inline') })).toBe('rover: m: inline');
  expect(await reasonOf({ after: { 1: { guard: 'isClear', target: 'b' } } })).toMatch(/"isClear" must answer at once/);
});

test('a state runs its entry actions before what it invokes, the first state too', async () => {
  const order = [];
  const bench = workbench({ tasks: [skill('work', () => void order.push('invoke'))] });
  const state = (onDone) => ({ entry: () => order.push('entry'), invoke: { src: 'work', onDone } });
  await bench.run(machine({ a: state('b'), b: state('c'), c: { type: 'final' } }));
  expect(order).toEqual(['entry', 'invoke', 'entry', 'invoke']);
});

test('a first state whose entry action throws never starts what it invokes', async () => {
  let starts = 0;
  const bench = workbench({ tasks: [skill('work', () => void starts++)] });
  const entry = () => JSON.parse('{');
  expect(await bench.run(machine({ a: { entry, invoke: { src: 'work' } } }))).toHaveProperty('reason');
  expect(starts).toBe(0);
});
