import { defineSkill } from '../../index.ts';
import { recordOnBench, sensor } from '../support/bench-site.ts';
import { missionFrom } from '../support/checkpoints.ts';

/** Runs a node while the switches are as given, second by second. `wire` has the forward speeds that reach the base. */
async function pressed(node, samples, { name = 'switches', kind = 'switches', spec, use = [], ...more } = {}) {
  const mission = await missionFrom({ use, world: 'yard', model: 'omni-rover', do: node, ...more });
  const [wire, bumper] = [[], sensor(kind, spec)];
  let now = () => 0;
  const actuator = { command: ({ forward }) => wire.push(now(), forward), stop: () => wire.push(now(), 'stop') };
  const base = { kind: 'base', spec: { wheels: 'omnidirectional' }, actuator };
  const { run } = recordOnBench(mission, { base, [name]: bumper }, ({ queue }) => {
    now = () => queue.now();
    for (const [second, sample] of samples.entries())
      queue.after(second, () => (typeof sample === 'string' ? bumper.faults$ : bumper.samples$).next(sample));
  });
  return { ...(await run.done), wire };
}

const move = (forward, more) => ({ move: { forward, for: 4, ...more } });
const [OPEN, CLOSED] = [{ bumper: false }, { bumper: true }];

test('a base stops at a closed bumper with no filter, and a skill that keeps pushing fails', async () => {
  expect(await pressed(move(0.2), [OPEN, CLOSED])).toMatchObject({
    wire: [0, 0.2, 1, 'stop'],
    seconds: 3,
    reason:
      'robot: move: switches.bumper is closed, and it does not push on. If it should, give the step "pushes: true"',
  });
});

test('it goes on after a short touch', async () => {
  expect(await pressed(move(0.2), [OPEN, CLOSED, OPEN])).toMatchObject({
    status: 'success',
    wire: [0, 0.2, 1, 'stop', 2, 0.2, 4, 'stop'],
  });
});

test.each([
  ['backs away', move(-0.2), CLOSED, {}],
  ['turns on the spot', move(0, { turn: 1 }), CLOSED, {}],
  ['slides along', move(0, { sideways: 0.2 }), CLOSED, {}],
  ['pushes where its step says so', { ...move(0.2), pushes: true }, CLOSED, {}],
  ['leaves a rear bumper', move(0.2), { rearBumper: true }, {}],
  [
    'leaves one that its model has at the rear',
    move(0.2),
    CLOSED,
    { spec: { switches: { bumper: { at: { x: -0.1, y: 0.05 }, size: { length: 0.01, width: 0.1 } } } } },
  ],
  [
    'leaves one that a filter has at the rear',
    move(0.2),
    CLOSED,
    { filters: [{ 'stop-at-bumper': { facing: '180 deg' } }] },
  ],
  ['ignores other switches', move(0.2), { platform: true }, {}],
])('it still %s', async (_, node, sample, options) => {
  const { status, wire } = await pressed(node, [sample], options);
  expect([status, wire.slice(-2), wire.length]).toEqual(['success', [4, 'stop'], 4]);
});

test.each([
  ['a rear bumper', move(-0.2), [{ 'back-bumper': true }], {}],
  ['a front bumper with "back" inside a word', move(0.2), [{ frontBumperFeedback: true }], {}],
  ['a bumper during the whole of a short move', move(0.2, { for: 1 }), [CLOSED], {}],
  ['an input', move(0.2), [{ value: true }], { name: 'bumper', kind: 'input' }],
  ['a bumper that has failed since it closed', move(0.2), [CLOSED, 'It is unplugged.'], {}],
  ['a bumper that has failed and works again', move(0.2, { for: 9 }), [OPEN, 'It is unplugged.', CLOSED], {}],
])('it does not push into %s', async (_, node, samples, options) => {
  expect((await pressed(node, samples, options)).reason).toMatch(/does not push on/);
});

test('a skill that declares that it pushes may, and the next may not', async () => {
  const run = ({ base, clock }) => base.drive({ forward: 0.1 }) ?? clock.sleep(3);
  const shove = defineSkill({ name: 'shove', summary: '', drives: ['base'], pushes: true, run });
  const { wire, seconds } = await pressed(['shove', move(0.2)], [CLOSED], { use: [shove] });
  expect([wire, seconds]).toEqual([[0, 0.1, 3, 'stop'], 5]);
});
