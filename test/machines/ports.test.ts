import { assign, createMachine, fromPromise, setup } from 'xstate';
import { z } from 'zod';
import { isRequired } from '../../core/values/ports.ts';
import { length } from '../../core/values/quantities.ts';
import { adoptMachine } from '../../machines/define-machine.ts';
import { workbench } from '../support/workbench.ts';

const ending = { id: 'm', initial: 'over', states: { over: { type: 'final' } } };
const machineWith = (config) => adoptMachine(createMachine({ ...ending, ...config }));
const describeInputs = ({ inputs, takesAnyInput }) =>
  [...Object.entries(inputs).map(([name, port]) => name + (isRequired(port) ? '' : '?')), takesAnyInput ? '...' : []]
    .flat()
    .sort()
    .join(' ');

test.each([
  ['a', ({ input }) => ({ left: input.a })],
  ['a b?', ({ input }) => ({ sum: input.a + (input.b ?? 3) })],
  ['a b?', ({ input: { a, b = 2 } }) => ({ a, b })],
  ['a b', ({ input }) => ({ names: input.a.map(({ name }) => name), text: `to ${input.b.c}` })],
  ['a? b? c?', ({ input }) => ({ pace: input.a ? input.b : input.a === 0 ? input.c : 1 })],
  ['...', ({ input }) => ({ laps: 1, ...input })],
  ['...', ({ input, spawn }) => ({ child: spawn('child', { input }) })],
  ['... a?', ({ input }) => ({ a: z.number().parse(input.a) })],
  [
    '... a?',
    ({ input }) => {
      while (input.a.length > 0) input.a.pop();
    },
  ],
  ['', () => ({ note: undefined })],
])('the inputs are "%s" for the context %s', (inputs, context) => {
  expect(describeInputs(machineWith({ context }))).toBe(inputs);
});

const passOn = ({ input }) => ({ note: input.note });
const spread = ({ input }) => ({ lap: 0, ...input });

test.each([
  ['note?', passOn, ({ context }) => context.note?.length],
  ['note?', passOn, ({ context }) => context.note !== undefined],
  ['note', passOn, ({ context }) => !context.note],
  ['note?', ({ input }) => ({ note: input?.note }), () => 1],
  ['note', ({ input }) => ({ note: input?.note }), ({ context }) => context.note - 1],
  ['... laps', spread, ({ context }) => context.lap < context.laps],
  ['...', spread, ({ context }) => ({ note: context.note })],
  ['... laps', ({ input }) => input, ({ context }) => 1 < context.laps],
  ['...', spread, ({ context }) => (context.isFast ? 1 : (context.laps ?? 3))],
  ['...', spread, [assign({ seen: 1 }), ({ context }) => context.seen - 1]],
  ['...', spread, [assign(({ event }) => event.data), ({ context }) => context.seen - 1]],
  ['... laps', spread, assign(({ context }) => ({ lap: context.laps - 1 }))],
  ['...', ({ input }) => ({ settings: { ...input } }), ({ context }) => context.laps - 1],
])('the inputs are "%s" for the context %s, given the action %s', (inputs, context, exit) => {
  expect(describeInputs(machineWith({ context, exit }))).toBe(inputs);
});

test("text with a dollar sign for the machine's own actor names no input", () => {
  const invoke = { src: fromPromise(async () => 1), input: { currency: '$USD' } };
  expect(describeInputs(machineWith({ invoke }))).toBe('');
});

test('a value with a unit is refused where the machine computes with it, and suits a delay', async () => {
  const states = {
    a: { after: { patience: 'over' }, always: { guard: ({ context }) => 9 < context.far } },
    ...ending.states,
  };
  const machine = adoptMachine(
    createMachine(
      { id: 'm', context: { far: 1, patience: undefined }, initial: 'a', states },
      { delays: { patience: ({ context }) => context.patience } },
    ),
  );
  const run = (inputs) => workbench().run(machine, inputs);
  expect(await run({ patience: '2 s' })).toMatchObject({ status: 'success', at: 2 });
  expect((await run({ patience: 5, far: '3 m' })).reason).toMatch(/bad input "far".*bare number/);
  expect((await run({})).reason).toMatch(/the delay "patience" is undefined/);
});

test('the first states may read the input from their event', async () => {
  const entry = assign({ text: ({ event }) => `${event.input.word ?? 'Hello'} ${event.input.person.name}` });
  const machine = machineWith({ entry, output: ({ context }) => context.text });
  expect(describeInputs(machine)).toBe('person word?');
  expect((await workbench().run(machine, { person: { name: 'Ada' } })).outputs).toEqual({ output: 'Hello Ada' });
});

test('an input that the first state only passes on is required, and a function that holds itself is no trap', () => {
  const entry = [assign({ far: ({ event }) => event.input.far }), () => undefined];
  Object.assign(entry[1], { default: entry[1], entry });
  expect(describeInputs(machineWith({ entry }))).toBe('far');
});

test('an input does not overwrite what the context function makes of it', async () => {
  const context = ({ input }) => ({ ...input, laps: input.laps * 2 });
  const machine = machineWith({ context, output: ({ context }) => context });
  expect((await workbench().run(machine, { laps: 2, more: 1 })).outputs.output).toEqual({ laps: 4, more: 1 });
});

test.each([
  [['a', 'output'], { output: ({ context }) => ({ a: context.x.y + 1 }) }],
  [['x', 'output'], { context: { x: 1 }, output: ({ context }) => context }],
  [['b', 'output'], { states: { over: { type: 'final', output: { b: 1 } } }, output: ({ event }) => event.output }],
  [['a', 'b', 'output'], { output: ({ context }) => (context.ok ? { a: 1 } : { b: 1 }) }],
  [['output'], { output: ({ context }) => context.x }],
  [[], {}],
])('the outputs are %j', (names, config) => {
  expect(Object.keys(machineWith(config).outputs)).toEqual(names);
});

test('schemas give units, defaults and checks', async () => {
  const schemas = { input: z.object({ far: length, laps: z.int().default(2) }), output: z.object({ all: length }) };
  const context = ({ input }) => ({ all: input.far * input.laps });
  const machine = adoptMachine(
    setup({ schemas }).createMachine({ ...ending, context, output: ({ context }) => context }),
  );
  expect((await workbench().run(machine, { far: '50 cm' })).outputs).toEqual({ all: 1 });
  expect((await workbench().run(machine, { far: '2 s' })).reason).toMatch(/bad input "far"/);
});
