import fc from 'fast-check';
import { first, map, Subject } from 'rxjs';
import { defineFilter, defineMachine, defineReferee, defineSkill } from '../../index.ts';
import { recordOnBench } from '../support/bench-site.ts';
import { crashAt, missionFrom, withSaveAt } from '../support/checkpoints.ts';
import { finish } from '../support/missions.ts';

const [ON, OFF] = [{ 'set-output': true }, { 'set-output': false }];
const DOSE = [ON, { wait: 4 }, OFF];
const cart = (pump = {}) => ({
  version: 1,
  name: 'cart',
  size: { length: 0.3, width: 0.3, height: 0.2 },
  devices: { pump: { kind: 'output', ...pump }, lid: { kind: 'input' } },
});

/** A mission for a cart with a pump. `changes` fills with the times at which the simulated pump truly switches. */
async function watched(node, { use = [], pump, ...more } = {}) {
  const changes = [];
  const meter = defineReferee({
    name: 'meter',
    summary: '',
    watch({ outputOf, time }) {
      if (outputOf('cart', 'pump') !== (changes.length % 2 === 1)) changes.push(Math.floor(time * 10 + 1e-6) / 10);
    },
  });
  const { filters, script } = more;
  const robots = { cart: { model: cart(pump), do: node, ...(filters && { filters }) } };
  const world = { version: 1, ...(script && { script }) };
  return { changes, mission: await missionFrom({ use: [meter, ...use], world, referees: ['meter'], robots }) };
}

/** The pump's switching times under a node, which is followed by two seconds of nothing. */
async function switchings(node, options) {
  const { changes, mission } = await watched([{ do: node, force: 'success' }, { wait: 2 }], options);
  expect(await finish(mission)).toMatchObject({ status: 'success' });
  return changes;
}

const paused = (node) => ({
  'reactive-sequence': [{ 'wait-until': 'time < 1 s or time >= 2 s' }, node],
});

describe('an output that a tree sets', () => {
  test.each([
    ['goes safe at a timeout', { do: DOSE, timeout: 1 }, [0, 1]],
    ['goes safe when a later step fails', [ON, { wait: 1 }, 'fail', OFF], [0, 1]],
    ['goes safe in a branch that loses a race', { race: [DOSE, { wait: 1 }] }, [0, 1]],
    ['goes safe when a node far above is halted', { do: [[[ON]], 'wait'], timeout: 1 }, [0, 1]],
    ['stays after a success', [ON, { wait: 1 }], [0]],
    ['stays when only a neighbour fails', [ON, { do: { wait: 2 }, timeout: 1, force: 'success' }], [0]],
    [
      'stays when a later round of its branch fails',
      { do: { do: [{ condition: 'time < 1 s' }, ON], force: 'success' }, delay: 0.6, repeat: 3 },
      [0.6],
    ],
    ['stays with "keep"', { do: [{ 'set-output': { value: true, keep: true } }, 'wait'], timeout: 1 }, [0]],
    ['stays under "keep-outputs"', { do: [{ ...ON, 'keep-outputs': true }, 'wait'], timeout: 1 }, [0]],
    ['does not blink for a successor', { fallback: [{ do: DOSE, timeout: 1 }, DOSE] }, [0, 5]],
    ['belongs to whoever set it last', [ON, { do: [ON, 'wait'], timeout: 1, force: 'success' }], [0, 1]],
    ['comes back in a resumable branch', paused({ do: DOSE, resumable: true }), [0, 1, 2, 6]],
    ['comes back in a memory sequence', paused({ 'memory-sequence': DOSE }), [0, 1, 2, 6]],
    [
      'lasts as long as the clean-up that sets it after a halt',
      { do: { wait: 9, finally: [ON, { wait: 0.5 }] }, timeout: 1 },
      [1, 1.5],
    ],
  ])('%s', async (_, node, times) => {
    expect(await switchings(node)).toEqual(times);
  });

  test('comes back only after the clean-up that switches it off', async () => {
    const guarded = { do: DOSE, finally: [{ wait: 1.5 }, OFF], resumable: true };
    expect(await switchings(paused(guarded))).toEqual([0, 1, 2.5, 6.5]);
  });

  test('holds its load through a halt, a failure and an emergency stop', async () => {
    const pump = { holdsLoad: true };
    expect(await switchings({ do: DOSE, timeout: 1 }, { pump })).toEqual([0]);
    const { changes, mission } = await watched({ do: [ON, 'wait'], finally: { wait: 0.5 } }, { pump });
    const isLate = ({ t }) => t > 1;
    await finish(mission, { truthRate: 2 }, (run) =>
      run.events.pipe(first(isLate)).subscribe(() => run.emergencyStop()),
    );
    expect(changes).toEqual([0]);
  });

  test('obeys a filter after its step has ended', async () => {
    const interlock = defineFilter({
      name: 'interlock',
      summary: '',
      reads: ['input'],
      limits: 'output',
      run: ({ input }) =>
        input.samples$.pipe(
          map(
            ({ value }) =>
              (command) =>
                value ? undefined : command,
          ),
        ),
    });
    const script = [1, 2].map((at) => ({ at, set: { robot: 'cart', input: 'lid', to: at === 1 } }));
    const times = await switchings(DOSE, { use: [interlock], filters: ['interlock'], script });
    expect(times.map(Math.round)).toEqual([0, 1, 2, 4]);
  });
});

describe('an output that a skill sets', () => {
  const spray = (then, options, more) =>
    defineSkill({
      name: 'spray',
      summary: '',
      drives: ['pump'],
      async run({ pump, clock }) {
        pump.command(true, options);
        await clock.sleep(1);
        then?.();
      },
      ...more,
    });
  const burst = () => {
    throw new Error('burst');
  };

  test.each([
    ['goes safe when it is halted', spray(), { skill: 'spray', timeout: 0.5 }, [0, 0.5]],
    ['goes safe when it throws', spray(burst), 'spray', [0, 1]],
    ['stays when it succeeds', spray(), 'spray', [0]],
    ['stays if it says so', spray(burst, { keep: true }), 'spray', [0]],
  ])('%s', async (_, skill, node, times) => {
    expect(await switchings(node, { use: [skill] })).toEqual(times);
  });

  test('lasts as long as its wind-down', async () => {
    const windDown = { within: 5, run: ({ pump, clock }) => pump.command(true) ?? clock.sleep(1) };
    const use = [spray(undefined, undefined, { windDown })];
    expect(await switchings({ skill: 'spray', timeout: 0.5 }, { use })).toEqual([0, 1.5]);
  });
});

describe('an output that a state sets', () => {
  const opening = (onDone) => ({ invoke: { src: 'set-output', input: { value: true }, onDone } });
  const rest = { resting: { id: 'resting', after: { 1000: 'end' } }, end: { type: 'final' } };
  const watering = (own, soaking = {}) => ({
    initial: 'opening',
    states: {
      opening: opening('soaking'),
      soaking,
      soaked: { type: 'final' },
      burst: { type: 'final', tags: 'failure' },
    },
    ...own,
  });
  const after = (target) => ({ after: { 1000: target } });

  test.each([
    ['goes safe when a timer leaves the state around it', watering(after('resting')), [0, 1]],
    ['stays when that state is done', watering({ onDone: 'resting' }, after('soaked')), [0]],
    ['goes safe when that state ends in a failure', watering({ onDone: 'resting' }, after('burst')), [0, 1]],
    ['stays when its own step leaves it', { initial: 'opening', states: { opening: opening('#resting') } }, [0]],
    [
      'goes safe when its region is cut short',
      {
        type: 'parallel',
        states: { a: watering(), b: { invoke: { src: 'wait', input: { for: 1 }, onDone: '#resting' } } },
      },
      [0, 1],
    ],
    [
      'stays when all regions are done',
      { type: 'parallel', onDone: 'resting', states: { a: watering({}, after('soaked')) } },
      [0],
    ],
  ])('%s', async (_, first, times) => {
    const machine = defineMachine({ config: { id: 'garden', initial: 'first', states: { first, ...rest } } });
    expect(await switchings('garden', { use: [machine] })).toEqual(times);
  });

  test('goes safe when its machine is halted', async () => {
    const machine = defineMachine({ config: { id: 'garden', ...watering() } });
    expect(await switchings({ machine: 'garden', timeout: 1 }, { use: [machine] })).toEqual([0, 1]);
  });
});

test('whatever a random tree does, nothing that it has set outlasts its halt or failure', async () => {
  const { node } = fc.letrec((tie) => {
    const some = fc.array(tie('node'), { minLength: 2, maxLength: 3 });
    const wrapped = (key, value) => tie('node').map((child) => ({ do: child, [key]: value }));
    return {
      node: fc.oneof(
        { maxDepth: 4, depthSize: 'xlarge' },
        fc.constantFrom(ON, [ON, { wait: 0.3 }], OFF, { wait: 0.45 }, 'fail'),
        ...['sequence', 'fallback', 'memory-sequence'].map((kind) => some.map((children) => ({ [kind]: children }))),
        ...Object.entries({ timeout: 0.2, retry: 2, repeat: 2, resumable: true, invert: true }).map((it) =>
          wrapped(...it),
        ),
        fc.tuple(tie('node'), tie('node')).map(([body, cleanUp]) => ({ do: body, finally: cleanUp, grace: 0.2 })),
      ),
    };
  });
  let switched = 0;
  await fc.assert(
    fc.asyncProperty(node, fc.constantFrom(0.1, 0.35, 0.8), async (tree, timeout) => {
      const { length } = await switchings({ do: [tree, 'wait'], timeout });
      switched += length;
      expect(length % 2).toBe(0);
    }),
    { numRuns: 60 },
  );
  expect(switched).toBeGreaterThan(30);
});

describe('an output that is unplugged for a second', () => {
  async function replugged(node, spec = {}) {
    const wire = [];
    const faults$ = new Subject();
    const { mission } = await watched(node);
    let now = () => 0;
    const actuator = {
      command: (value) => wire.push([now(), value]),
      stop: (cause) => cause === 'emergency' && wire.push([now(), 'safe']),
    };
    const pump = { kind: 'output', spec: { safe: false, ...spec }, faults$, actuator };
    const { run } = recordOnBench(mission, { pump }, ({ queue }) => {
      now = () => queue.now();
      queue.after(1, () => faults$.next('It is unplugged.'));
      queue.after(2, () => faults$.next(undefined));
    });
    return { ...(await run.done), wire };
  }

  test('fails the branch that counts on it', async () => {
    expect(await replugged(DOSE)).toMatchObject({
      seconds: 1,
      reason:
        'cart: sequence: pump has failed while it was on: It is unplugged. If it may be set again unasked, give it "restore: true"',
    });
  });

  test('is not switched on again for a fallback, and is told once more that it is off', async () => {
    const { status, wire } = await replugged({ fallback: [DOSE, { wait: 3 }] });
    expect([status, wire.filter(([, value]) => value === true), wire.at(-1)]).toEqual([
      'success',
      [[0, true]],
      [2, 'safe'],
    ]);
  });

  test('fails the mission if it holds a load', async () => {
    expect(await replugged([[ON], { wait: 3 }], { holdsLoad: true })).toMatchObject({
      status: 'failure',
      wire: [[0, true]],
    });
  });

  test('gets its value back if it permits that', async () => {
    const { status, wire } = await replugged(DOSE, { restore: true });
    expect([status, wire.flat()]).toEqual(['success', [0, true, 2, true, 4, false]]);
  });

  test('fails nothing while it is off', async () => {
    expect(await replugged([ON, OFF, { wait: 3 }])).toMatchObject({ status: 'success' });
  });
});

test('a simulated output is still on after a restart, and still belongs to its branch', async () => {
  const { mission } = await watched([{ do: withSaveAt(1, DOSE), timeout: 2, force: 'success' }, { wait: 1 }]);
  const { status, events } = await crashAt(1, mission);
  const commands = events.flatMap(({ type, t, command }) => (type === 'command' ? [t, command] : []));
  expect([status, commands]).toEqual(['success', [1, true, 2, false]]);
});
