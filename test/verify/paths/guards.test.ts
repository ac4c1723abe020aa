import { join } from 'node:path';
import { and, assign, createMachine, not, or } from 'xstate';
import { defineMachine } from '../../../machines/define-machine.ts';
import { generateTests } from '../../../verify/index.ts';
import { folderWith } from '../../support/project.ts';

/** For each key that a guard names, an event of that name which stores its value. */
const storesFor = (guard) =>
  ['code', 'user', 'level']
    .filter((key) => String(guard).includes(`context.${key}`))
    .map((key) => [key, { actions: assign({ [key]: ({ event }) => event.value }) }]);

/** A door that opens on `go` if the guard holds. */
const doorWith = (guard, stores = []) =>
  createMachine(
    {
      id: 'door',
      context: { code: '', user: null, level: 0, limit: 9 },
      initial: 'shut',
      states: {
        shut: {
          on: { go: { guard, target: 'open' }, ...Object.fromEntries(stores) },
        },
        open: {},
      },
    },
    { guards: { isOver: ({ event }, { least }) => event.mass > least, isAnn: ({ event }) => event.from === 'ann' } },
  );

/** The paths of the first machine must cover it and pass, and some must fail on the second. */
async function expectCaught(intact, broken) {
  const keep = join(folderWith(), 'paths.yaml');
  const { paths, run, uncovered, oneWayGuards } = await generateTests(intact, { keep });
  for (const path of paths) await run(path);
  expect([uncovered, oneWayGuards]).toEqual([[], []]);
  const changed = await generateTests(broken, { keep });
  await expect(Promise.all(changed.paths.map(changed.run))).rejects.toThrow('leaves the path');
}

const PIN = 'K-4711';
const isLong = (text) => text.length >= 6;
const over = (least) => ({ type: 'isOver', params: { least } });

test.each([
  ['an edge', ({ event }) => event.data.mass > 10, ({ event }) => event.data.mass >= 10],
  ['a limit that has moved a little', over(10), over(10.01)],
  ['a computed edge', ({ context, event }) => event.mass < context.limit / 4, ({ event }) => event.mass <= 2.25],
  ['a constant outside the guard', ({ event }) => event.pin === PIN, ({ event }) => Boolean(event.pin)],
  ['the sender', 'isAnn', ({ event }) => event.from !== 'operator'],
  ['a part of "and"', and(['isAnn', not(over(3))]), not(over(3))],
  ['a part of "or"', or([over(3), 'isAnn']), over(3)],
  [
    'one of several fields',
    ({ event: { user, word } }) => user === 'ann' && word === 'sesame',
    ({ event: { word } }) => word === 'sesame',
  ],
  ['the length of stored text', ({ context }) => isLong(context.code), ({ context }) => context.code.length >= 5],
  ['a field of what was stored', ({ context }) => context.user?.age >= 18, ({ context }) => context.user?.age > 18],
  [
    'one of two stored values',
    ({ context }) => context.code === PIN && context.level > 4,
    ({ context }) => context.level > 4,
  ],
  ['the items of a list', ({ event }) => event.tags.some(({ id }) => id === 7), ({ event }) => event.tags.length > 0],
])('kept paths catch a guard in code that is wrong about %s', (_, intact, broken) =>
  expectCaught(doorWith(intact, storesFor(intact)), doorWith(broken, storesFor(intact))),
);

test.each([
  ['event.data.range < 1 m', 'event.data.range <= 1 m'],
  ['event.range < least * 3', 'event.range < 0.61'],
  ["event.from == 'ann' and not (event.range > 2)", 'event.range <= 2'],
  ["event.kind == 'dock' or event.range == least", "event.kind == 'dock'"],
])('kept paths catch "%s" becoming "%s"', (...guards) => {
  const [intact, broken] = guards.map((guard) => {
    const states = { far: { on: { seen: { guard, target: 'near' } } }, near: {} };
    const text = JSON.stringify({ id: 'ranger', context: { least: 0.2 }, initial: 'far', states });
    return join(folderWith({ 'ranger.json': text }), 'ranger.json');
  });
  return expectCaught(intact, broken);
});

test('a guard that reads the clock is taken both ways', () => {
  const lampWith = (guard) =>
    createMachine({
      id: 'lamp',
      context: () => ({ since: Date.now() }),
      initial: 'warming',
      states: { warming: { on: { use: { guard, target: 'lit' } } }, lit: {} },
    });
  return expectCaught(
    lampWith(({ context }) => Date.now() - context.since >= 30_000),
    lampWith(({ context }) => Date.now() - context.since > 30_000),
  );
});

test('senders are those that the machine listens to', async () => {
  const on = { go: { guard: ({ context, event }) => event.from === context.left, target: 'gone' } };
  const config = {
    id: 'pair',
    context: { left: 'ann', right: 'bob' },
    initial: 'here',
    states: { here: { on }, gone: {} },
  };
  const { paths } = await generateTests(defineMachine({ listensTo: ['$left', '$right'], config }), {
    inputs: { left: 'ann', right: 'bob' },
  });
  expect(paths.map(({ steps: [, { when, state }] }) => [when.from, state])).toEqual([
    ['ann', 'gone'],
    ['bob', 'here'],
  ]);
});

test('a guard that never fails is named', async () => {
  const { oneWayGuards } = await generateTests(
    doorWith(({ context }) => context.limit > 0),
    { limit: 20 },
  );
  expect(oneWayGuards).toEqual(['shut: on go if its guard holds -> open']);
});

test('text that YAML could take for something else is kept as text', () => {
  const words = ['yes', 'off', '010', '1,5', '~', ' x ', '2030-01-01', '1e3', 'null', '$a', 'é', 'a: b'];
  return expectCaught(
    doorWith(
      or(
        words.map(
          (word) =>
            ({ event }) =>
              event.word === word,
        ),
      ),
    ),
    doorWith(({ event }) => words.slice(0, -1).includes(event.word)),
  );
});

test('a guard that refuses an event is tried on one that a later guard lets through', async () => {
  const lockerWith = (isStranger) =>
    createMachine({
      id: 'locker',
      initial: 'shut',
      states: {
        shut: { on: { put: [{ guard: isStranger }, { guard: ({ event }) => event.mass === 12, target: 'full' }] } },
        full: {},
      },
    });
  await expectCaught(
    lockerWith(({ event }) => event.from !== 'ann'),
    lockerWith(() => false),
  );
});
