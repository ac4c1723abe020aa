import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assign, createMachine, fromPromise, raise } from 'xstate';
import { defineMachine } from '../../../machines/define-machine.ts';
import { generateTests } from '../../../verify/index.ts';
import { folderWith } from '../../support/project.ts';

const fileOf = (text, others = {}) => join(folderWith({ 'machine.yaml': text, ...others }), 'machine.yaml');

/** Generates the tests, and runs them. */
async function passing(source, options = {}) {
  const tests = await generateTests(source, options);
  for (const path of tests.paths) await tests.run(path);
  return tests;
}

test('paths cover nested, parallel, history, final and eventless states', async () => {
  const { uncovered, coverage } = await passing(
    fileOf(`id: kitchen
initial: booting
states:
  booting: { always: cooking }
  cooking:
    type: parallel
    onDone: served
    on: { "alarm.*": paused }
    states:
      hob:
        initial: heating
        states:
          heating: { after: { 2 min: hot } }
          hot: { type: final }
          before: { type: history }
      sink:
        initial: washing
        states:
          washing: { invoke: { src: wash, onDone: clean, onError: "#kitchen.flooded" } }
          clean: { type: final }
  paused: { on: { resume: cooking.hob.before } }
  served: { type: final, entry: { type: send, params: { to: waiter, event: ready, confirmed: true } } }
  flooded: { type: final, tags: [failure] }
`),
  );
  expect(uncovered).toEqual([]);
  expect([coverage.states.covered, coverage.transitions.covered]).toEqual([11, 7]);
});

test('a path tells what the machine does at each step', async () => {
  const { paths } = await passing(
    fileOf(`id: porter
initial: idle
states:
  idle: { on: { fetch: { target: going, actions: { type: reply, params: { event: fetch, data: sure } } } } }
  going: { invoke: { src: go-to, input: { to: $where } }, after: { 5 s: late } }
  late: { type: final, tags: [failure] }
`),
    { inputs: { where: 'gate' } },
  );
  expect(paths).toEqual([
    {
      name: 'going: after 5 s -> late',
      steps: [
        { when: { start: { where: 'gate' } }, state: 'idle', does: [] },
        {
          when: { message: 'fetch' },
          state: 'going',
          does: ['reply to fetch with "sure"', 'set a timer for 5 s', 'start going/go-to with {"to":"gate"}'],
        },
        { when: { wait: 5 }, state: 'late', does: ['fail', 'halt going/go-to'] },
      ],
    },
  ]);
});

test('data for guards that compare is worked out from the guards', async () => {
  const { uncovered } = await passing(
    fileOf(`id: ranger
context: { least: 0.2 }
initial: looking
states:
  looking:
    on:
      seen:
        - { guard: event.data.range < least, target: near }
        - { guard: event.data.range > 50 cm and event.data.range < 51 cm and event.data.kind == 'dock', target: measuring }
        - { guard: event.data.bearing < -30 deg, target: left }
        - target: far
  measuring: { invoke: { src: measure, onDone: [{ guard: event.output.fits == true, target: near }, { target: far }] } }
  near: {}
  left: {}
  far: {}
`),
  );
  expect(uncovered).toEqual([]);
});

describe('a machine whose guard hides the data that it wants', () => {
  const machine = defineMachine({
    config: {
      id: 'lock',
      context: { tries: 0, isArmed: false },
      initial: 'shut',
      states: {
        shut: {
          always: { guard: ({ context }) => context.tries === 3, target: 'jammed' },
          on: {
            code: [
              { guard: 'isRight', target: 'open' },
              { actions: assign({ tries: ({ context }) => context.tries + 1 }) },
            ],
            kick: { guard: 'isArmed', target: 'ringing' },
          },
        },
        open: { invoke: { src: 'weigh', onDone: { guard: 'isHeavy', target: 'jammed' } } },
        jammed: {},
        ringing: {},
      },
    },
    guards: {
      isRight: ({ event }) => btoa(event.data) === 'NDcxMQ==',
      isArmed: ({ context }) => context.isArmed,
      isHeavy: ({ event }) => event.output.mass > 9,
    },
  });

  test('has what cannot be reached named, with the cause', async () => {
    expect((await passing(machine)).uncovered).toEqual([
      'open (No transition that can be taken leads to it.)',
      'ringing (No transition that can be taken leads to it.)',
      expect.stringMatching(/^shut: on code if isRight -> open \(Its guard never held\. Give "inputs", "messages"/),
      expect.stringMatching(/^shut: on kick if isArmed -> ringing \(Its guard never held/),
      'open: done if isHeavy -> jammed (Its state is never entered.)',
    ]);
  });

  test('is covered once it is given examples', async () => {
    const examples = { messages: [{ event: 'code', data: 4711 }], outputs: { weigh: [{ mass: 10 }] } };
    expect((await passing(machine, { ...examples, inputs: [{}, { isArmed: true }] })).uncovered).toEqual([]);
  });

  test('is not called unreachable by a search that was cut short', async () => {
    expect((await passing(machine, { limit: 2 })).uncovered).toContain(
      'jammed (The search stopped at its limit of 2 situations. Raise "limit".)',
    );
  });
});

test('a timer that another always beats is named, and one that wins only by the quick way is covered', async () => {
  const { uncovered } = await passing(
    fileOf(`id: race
initial: slow
after: { 5 s: .over }
states:
  slow: { after: { 3 s: second, 4 s: over }, on: { skip: detour } }
  detour: { on: { skip: second } }
  second: { after: { 3 s: won } }
  won: { type: final }
  over: { type: final }
`),
  );
  expect(uncovered).toEqual(['slow: after 4 s -> over (Another transition is always taken first.)']);
});

test("a plain XState machine's own actors and delayed events are covered", async () => {
  const fetching = fromPromise(() => Promise.reject(new Error('a test must not call this')));
  const machine = createMachine(
    {
      id: 'plain',
      initial: 'named',
      states: {
        named: { invoke: { src: 'fetching', systemId: 'one', input: 7, onDone: 'inline', onError: 'resting' } },
        inline: { invoke: { src: fetching, onDone: 'resting' } },
        resting: { entry: raise({ type: 'wake' }, { delay: 500 }), on: { wake: 'named' } },
      },
    },
    { actors: { fetching } },
  );
  expect((await passing(machine)).uncovered).toEqual([]);
});

test('the actions really run, so one that throws fails its path', async () => {
  const text = 'id: lamp\ninitial: dark\nstates: { dark: { on: { press: { target: lit, actions: blink } } }, lit: {} }';
  const file = fileOf(text, { 'code.cjs': 'exports.actions = { blink() { throw new Error("no bulb"); } };' });
  const { paths, run } = await generateTests(file, { use: [join(file, '../code.cjs')] });
  await expect(run(paths[0])).rejects.toThrow(/step 2:\n.*it starts\n.*"press" arrives\n.*It has failed: no bulb/s);
});

describe('kept paths', () => {
  const DOOR = 'id: door\ninitial: shut\nstates:\n  shut: { on: { push: open } }\n  open: { after: { 2 s: shut } }\n';
  async function afterChanging(change, changeKept = (text) => text) {
    const file = fileOf(DOOR);
    const keep = join(file, '../kept/door.yaml');
    await passing(file, { keep });
    writeFileSync(file, change(DOOR));
    writeFileSync(keep, changeKept(readFileSync(keep, 'utf8')));
    return passing(file, { keep });
  }

  test('fail when the machine changes what it does', async () => {
    await expect(afterChanging((text) => text.replace('2 s', '1 s'))).rejects.toThrow(
      'It should, and does not: set a timer for 2 s\nIt should not, and does: set a timer for 1 s',
    );
  });

  test('name what has been added since', async () => {
    const { uncovered } = await afterChanging((text) => text.replace('push: open', 'push: open, pull: open'));
    expect(uncovered).toEqual([expect.stringMatching(/^shut: on pull -> open \(No kept path gets there/)]);
  });

  test('read the same after Windows has saved them', async () => {
    const saved = (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le');
    expect((await afterChanging(String, saved)).uncovered).toEqual([]);
  });

  test.each([
    ['version: 2', 'version: 3', /door.yaml:2:10: .*reads versions 1 and 2/],
    ['machine: door', 'machine: gate', /paths of "gate", not of "door"/],
    ['wait: 2', 'wait: soon', /door.yaml:\d+:\d+: .*not kept paths/],
  ])('are refused if "%s" becomes "%s"', async (from, to, message) => {
    await expect(afterChanging(String, (text) => text.replace(from, to))).rejects.toThrow(message);
  });
});

test.each([
  ['docking-chlid', {}, 'Did you mean "docking-child"?'],
  ['./nowhere.yaml', {}, 'there is no such file'],
  ['docking-child', { inputs: { mothr: 'm' } }, 'Did you mean "mother"?'],
  ['docking-child', { limit: 0 }, 'limit must be a whole number'],
  [42, {}, 'error'],
])('%s with %j is refused', async (source, options, message) => {
  await expect(generateTests(source, options)).rejects.toThrow(message);
});
