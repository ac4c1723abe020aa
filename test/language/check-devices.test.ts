import { z } from 'zod';
import { defineDriver, defineFilter, defineSkill, loadMission } from '../../index.ts';

const size = { length: '50 cm', width: '40 cm', height: '30 cm' };
const bumper = { at: { x: '25 cm' }, size: { length: '1 cm', width: '40 cm', height: '5 cm' } };
const DEVICES = {
  base: { kind: 'base', track: '30 cm', topSpeed: '1 m/s' },
  pose: { kind: 'pose' },
  switches: { kind: 'switches', switches: { bumper } },
  lift: { kind: 'lift', speed: 0.1, travel: 0.2, levels: { top: 0.2 }, platform: { x: 0.4, length: 0.2, width: 0.2 } },
  camera: { kind: 'camera', width: 64, height: 48, focalLength: 50, period: 0.1, at: { z: 0.2 } },
  servo: { kind: 'servo' },
  lamp: { kind: 'output' },
  button: { kind: 'input' },
};

const skill = (more) => defineSkill({ name: 'own', summary: '', run() {}, ...more });

/** The errors in a mission for a robot with `DEVICES`. */
const errorsOf = ({ devices, ...mission }, options?) =>
  loadMission({ version: 1, model: { size, devices: { ...DEVICES, ...devices } }, ...mission }, options).then(
    () => [],
    ({ problems }) => problems.flatMap(({ severity, message }) => (severity === 'error' ? [message] : [])),
  );

/** A rig whose one driver has these devices. */
const rigWith = (devices) => ({
  version: 1,
  use: defineDriver({ name: 'board', summary: '', devices: () => devices, open() {} }),
  drivers: { board: {} },
});

describe.each([
  ['a model', undefined],
  ['a rig', { rig: rigWith({ lamp: { kind: 'output', actuator: true }, button: { kind: 'input' } }) }],
])('on %s', (_, options) => {
  const filter = defineFilter({ name: 'own', summary: '', limits: 'button', run() {} });
  test.each([
    ['an actuator that is read', { use: skill({ reads: ['lamp'] }), do: 'own' }, /reads "lamp".*gives no samples/],
    [
      'an actuator that is read and driven',
      { use: skill({ reads: ['output'], drives: ['output'] }), do: 'own' },
      /reads "output".*its lamp, which gives no samples/,
    ],
    ['an actuator that may be read', { use: skill({ mayRead: ['output'] }), do: 'own' }, /gives no samples/],
    ['a sensor that is driven', { use: skill({ drives: ['input'] }), do: 'own' }, /its button, which is a sensor/],
    ['a filter on a sensor', { use: filter, filters: 'own', do: 'succeed' }, /limits "button".*is a sensor/],
    ['a condition on an actuator', { do: { 'wait-until': 'lamp.value' } }, /"lamp" is an actuator/],
    ['a field that a sample lacks', { do: { 'wait-until': 'button.valeu' } }, /Did you mean "value"/],
  ])('%s is refused', async (_, mission, message) => {
    expect(await errorsOf(mission, options)).toEqual([expect.stringMatching(message)]);
  });
});

test('a sensor that may be read must be named if there are several, and may be missing', async () => {
  const mission = { use: skill({ mayRead: ['input', 'gps'] }), devices: { other: { kind: 'input' } } };
  expect(await errorsOf({ ...mission, do: 'own' })).toEqual([
    expect.stringMatching(/several devices of the kind input/),
  ]);
  expect(await errorsOf({ ...mission, do: { own: { input: 'other' } } })).toEqual([]);
});

test.each([
  [{ 'move-lift': { level: 'tpo' } }, /move-lift would fail: the lift has no level "tpo". Did you mean "top"\?$/],
  [{ 'move-lift': { height: '30 cm' } }, /lift goes from 0 to 0.2 m, and cannot reach 0.3/],
  [{ 'turn-servo': '120 deg' }, /servo turns from .* and cannot reach/],
  [{ 'set-output': 0.5 }, /lamp is digital/],
  [{ 'await-switch': 'bumpr' }, /no switch "bumpr". Did you mean "bumper"/],
  [{ 'navigate-to': { to: { x: 1, y: 0 }, bumpers: ['front'] } }, /no switch "front"/],
  [{ move: { sideways: '0.1 m/s' } }, /differential wheels/],
  [{ 'follow-leader': { leader: 'robot' } }, /camera is not on a servo/],
  [{ 'come-alongside': { behind: '1 cm' } }, /Make "behind" more than "tail"/],
  [{ 'push-box': { push: 'turn-left', side: 'left', spacing: '20 cm' } }, /more than its track/],
  [{ parallel: ['succeed'], with: { successes: 2 } }, /2 successes cannot come from 1/],
  [{ 'for-each': ['top', 'cellar'], as: 'level', do: { 'move-lift': { level: '$level' } } }, /no level "cellar"/],
])('%j is refused before it runs', async (step, message) => {
  expect(await errorsOf({ do: step })).toEqual([expect.stringMatching(message)]);
});

test("a filter's inputs are checked against the devices too", async () => {
  expect(await errorsOf({ filters: { 'stop-at-bumper': { name: 'nose' } }, do: 'succeed' })).toEqual([
    expect.stringMatching(/stop-at-bumper would fail: there is no switch "nose"/),
  ]);
});

test("a command must suit a real actuator's simulated twin too", async () => {
  const rig = rigWith({ servo: { kind: 'servo', actuator: true, spec: { max: '180 deg' } } });
  const mission = { do: { 'turn-servo': '120 deg' } };
  expect(await errorsOf(mission, { rig })).toEqual([]);
  expect(await errorsOf(mission, { rig: { ...rig, simulated: 'all' } })).toEqual([
    expect.stringMatching(/cannot reach/),
  ]);
});

test('a device that has the name of another kind is not driven as one', async () => {
  expect(await errorsOf({ devices: { servo: { kind: 'output' } }, do: { 'turn-servo': 0 } })).toEqual([
    expect.stringMatching(/drives "servo", but the device of that name is of the kind output/),
  ]);
});

test("a field has the unit of its device's kind, whatever the device is called", async () => {
  const devices = { where: { kind: 'pose' } };
  expect(await errorsOf({ devices, do: { 'wait-until': 'where.x > 3 s' } })).toEqual([expect.stringMatching(/mixes/)]);
  expect(await errorsOf({ devices, do: { wait: '$where.x' } })).toEqual([expect.stringMatching(/is a length/)]);
});

test("a condition cannot wait for a value that a field's choices lack", async () => {
  const devices = { compass: { kind: 'compass' } };
  expect(await errorsOf({ devices, do: { 'wait-until': "compass.reference == 'magnetc'" } })).toEqual([
    expect.stringMatching(/is never "magnetc". Did you mean "magnetic"/),
  ]);
});

test('a skill that needs a spec is refused on a driver that declares none', async () => {
  const rig = rigWith({ lift: { kind: 'lift', sensor: true, actuator: true } });
  expect(await errorsOf({ do: { 'move-lift': { level: 'top' } } }, { rig })).toEqual([
    expect.stringMatching(/needs the spec of lift, and the driver declares none/),
  ]);
});

test('a check waits for the run only if an input that it reads is not known', async () => {
  const use = skill({
    inputs: { dose: z.number(), note: z.number() },
    check({ inputs }) {
      if (inputs.dose !== 1) throw new Error('that is no dose');
    },
  });
  const errorsWith = (inputs) => errorsOf({ use, do: [{ set: { n: 5 } }, { own: inputs }] });
  expect(await errorsWith({ dose: '$n', note: 0 })).toEqual([]);
  expect(await errorsWith({ dose: 5, note: '$n' })).toEqual(['own would fail: that is no dose.']);
});

test.each([
  [{ if: 'sidles', then: { move: { sideways: 0.1 } } }],
  [{ guard: 'sidles', do: { move: { sideways: 0.1 } } }],
  [{ switch: '$sidles', cases: { true: { move: { sideways: 0.1 } }, false: 'succeed' } }],
])('a step that a param rules out need not suit the robot: %j', async (step) => {
  expect(await errorsOf({ params: { sidles: false }, do: step })).toEqual([]);
  expect(await errorsOf({ params: { sidles: true }, do: step })).toHaveLength(1);
});
