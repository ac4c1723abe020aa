import { join, relative } from 'node:path';
import { defineSerialDriver } from '../../drivers/serial/define-serial-driver.ts';
import { checkFile } from '../../language/check-file.ts';
import { loadMission } from '../../language/load-mission.ts';
import { loadRig } from '../../language/load-rig.ts';
import { problemsOf } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

const CREATE2 = 'version: 1\ndrivers:\n  create2: { port: a }\n';
const bridgeWith = (settings) => `version: 1\ndrivers:\n  arduino-bridge: { port: a, ${settings} }\n`;

it.each(['create2', 'arduino-bridge', 'marsupial-board'])('square suits the rig %s', async (rig) => {
  const plan = (await loadMission('square', { rig, set: { port: 'here', side: '2 m' } })).plan();
  expect([plan.world, plan.params.side]).toEqual([undefined, '2 m']);
  expect(plan.rig.robots.get('robot').drivers[0].settings.port).toBe('here');
});

it('a robot with a lidar is asked for its size, unless its rig or its model gives it', async () => {
  const drivers = { create2: { port: 'a' }, ld19: { port: 'b' } };
  const warningsOf = async (mission = { do: 'wait' }, own = {}) =>
    (await loadMission({ version: 1, ...mission }, { rig: { version: 1, drivers, ...own } })).plan().warnings;
  expect(await warningsOf()).toMatchObject([{ message: expect.stringMatching('30 x 30 cm') }]);
  expect(await warningsOf(undefined, { size: { length: 1, width: 1, height: 1 } })).toEqual([]);
  expect(await warningsOf({ robots: { robot: { model: 'rover', do: 'wait' } } })).toEqual([]);
});

it.each([
  ['version: 1\ndrivers:\n  craete2: { port: a }', /^rig.yaml:3:3 error: There is no driver.*"create2"/],
  ['version: 1\ndrivers:\n  create2: { prot: a, port: a }', /^rig.yaml:3:14 error: Unknown key "prot"/],
  ['version: 1\ndrivers:\n  create2: {}', /^rig.yaml:3:3 error: "port" is missing/],
  ['version: 2\ndrivers: { create2: { port: a } }', /^rig.yaml:1:10 .*Update Marsupial/],
  [`${CREATE2}  hokuyo: { port: a }`, /^rig.yaml:4:19 error: The driver at line 3 has a too/],
  [`${CREATE2}  ld19: { port: b }\n  hokuyo: { port: c }`, /^rig.yaml:5:3 .*rename: { laser: hokuyo-laser }/],
  [`${CREATE2}limits: { speed: 1 m }`, /^rig.yaml:4:18 error: Bad "speed"/],
  [`${CREATE2}limits: { sped: 1 m/s }`, /^rig.yaml:4:11 .*"speed"/],
  [`${CREATE2}staleAfter: { odometri: 1 s }`, /^rig.yaml:4:15 .*"odometry"/],
  [`${CREATE2}emergencyStop: switches.bumber`, /^rig.yaml:4:16 .*"bumper"/],
  [`${CREATE2}emergencyStop: a or b`, /^rig.yaml:4:16 error: This is no pin/],
  ...['emergencyStop', 'limits', 'staleAfter', 'simulated', 'size', 'places', 'startUp', 'stopKey'].map((key) => [
    `${CREATE2}${key}:`,
    new RegExp(`^rig.yaml:4:1 error: "${key}" is blank`),
  ]),
  [`${CREATE2}limits:\n  speed:`, /^rig.yaml:5:3 error: "speed" is blank/],
  ['version: 1\ndrivers:\n  create2: { port: }', /^rig.yaml:3:14 error: "port" is blank/],
  [bridgeWith('ticksPerMeter: '), /error: "ticksPerMeter" is blank/],
  [bridgeWith('pins: '), /error: "pins" is blank/],
  [bridgeWith('pins: { pump: { kind: digital-output, pin: 7, inverted: } }'), /error: "inverted" is blank/],
  [`${CREATE2}limits: { turnRate: 120 }`, /^rig.yaml:4:21 error: .*120 rad\/s.*Write "120 deg\/s"/],
  [`${CREATE2}params: { top: 50 }\nlimits: { speed: $top }`, /error: .*Write "50 cm\/s"/],
  [`${CREATE2}limits: { acceleration: "80" }`, /error: .*Write "80 cm\/s\^2"/],
  [`${CREATE2}staleAfter: { odometry: 300 }`, /error: .*Write "300 ms"/],
  [`${CREATE2}emergencyStop: []`, /error: This is empty/],
  [`${CREATE2}startUp: 5000`, /error: .*Write "5000 ms"/],
  [`${CREATE2}frozenAfter: 500`, /error: .*Write "500 ms"/],
  [bridgeWith('wheelTrack: 31'), /error: .*Write "31 cm"/],
  [bridgeWith('topTurnRate: 90'), /error: .*Write "90 deg\/s"/],
  [bridgeWith('pins: { pan: { kind: servo, id: 2 } }'), /error: .*"pan" is servo 2, and the firmware has 2/],
  [
    bridgeWith('pins: { lamp: { kind: digital-output, pin: 13 } }'),
    /warning: "lamp" is on pin 13, which enables a motor/,
  ],
  [bridgeWith('pins: { stop: { kind: digital-input, pin: 4 } }'), /warning: "stop" is on pin 4, which has a servo/],
  [`${CREATE2}use: nothing.ts`, /^rig.yaml:4:6 error/],
])('check finds the one mistake in %j', async (text, expected) => {
  expect(await problemsOf(text, {}, 'rig.yaml')).toEqual([expect.stringMatching(expected)]);
});

it.each([
  `${CREATE2}limits: { speed: 0.4, turnRate: 2, acceleration: 1 }\nstartUp: 120\nsummary:`,
  `${CREATE2}params: { rate: 12 rad/s }\nlimits: { speed: 8 m/s, turnRate: $rate }`,
  bridgeWith('servos: 3, freePins: [13], pins: { pan: { kind: servo, id: 2 }, lamp: { kind: pwm, pin: 13 } }'),
])('check finds nothing in %j', async (text) => {
  expect(await problemsOf(text, {}, 'rig.yaml')).toEqual([]);
});

const withWheels = () => ({
  base: { kind: 'base', actuator: true, spec: { track: 0.3, topSpeed: 0.5 } },
  pump: { kind: 'output', actuator: true },
});

it.each([
  [{}, ['pumper cannot promise to stop pump if the run is killed or freezes.']],
  [{ stopsByItself: true }, []],
  [{ lastResort: 'off\n' }, []],
  [
    { lastResort: 'halt\n', devices: withWheels },
    ['pumper cannot promise to stop pump if the run is killed or freezes.'],
  ],
  [{ lastResort: 'halt\noff\n', lastResortStopsAll: true, devices: withWheels }, []],
])('a driver of your own with %j', async (promise, expected) => {
  const output = (spec) => ({ kind: 'output', actuator: true, spec: { safe: false, ...spec } });
  const devices = () => ({ pump: output(), magnet: output({ holdsLoad: true }) });
  const use = defineSerialDriver({ name: 'pumper', summary: '', baud: 9600, devices, talk() {}, ...promise });
  const rig = await loadRig({ version: 1, use, drivers: { pumper: { port: 'a' } } });
  const { warnings } = (await loadMission({ version: 1, do: 'succeed' }, { rig })).plan();
  expect(warnings.map(({ message }) => message.split(/ Give| Have/)[0])).toEqual(expected);
});

it.each([
  ['timeout:', 'timeout'],
  ['deadline:', 'deadline'],
  ['model: rover\nworld: { referee: }', 'referee'],
  [
    'model: { version: 1, name: a, size: { length: 1, width: 1, height: 1 }, devices: { base: { kind: base, track: 0.3, topSpeed: } } }',
    'topSpeed',
  ],
])('a blank in a mission is a mistake too: %j', async (text, key) => {
  expect(await problemsOf(`version: 1\n${text}\ndo: succeed`)).toEqual([expect.stringContaining(`"${key}" is blank`)]);
});

async function against(mission, rig, options = {}) {
  const folder = folderWith({ 'mission.yaml': `version: 1\n${mission}`, 'rig.yaml': rig });
  const problems = await checkFile(join(folder, 'mission.yaml'), { rig: join(folder, 'rig.yaml'), ...options });
  return problems.map(({ file, line, message }) => `${relative(folder, file)}:${line} ${message}`).join('\n');
}

it("checks a mission against the rig's devices, and not its model's", async () => {
  const mission = 'model: rover\ndo: { set-output: true }';
  expect(await against(mission, CREATE2)).toMatch(/^mission.yaml:3 .*has no output/);
  expect(await against(mission, `${CREATE2}simulated: [lamp]`)).toBe('');
  expect(await against(mission, `${CREATE2}simulated: [lamp, lamb]`)).toMatch(/^rig.yaml:4 .*no "lamb"/);
  expect(await against('do: { wait-until: switches.cliff }', CREATE2)).toBe('');
});

it("gives a mission the rig's places in place of its world's", async () => {
  const mission = 'world: yard\nservices: dead-reckoning\ndo: { go-to: gate }';
  expect(await against(mission, CREATE2)).toBe('');
  expect(await against(mission, `${CREATE2}places: yard`)).toBe('');
  expect(await against(mission, `${CREATE2}places: { door: { x: 1, y: 0 } }`)).toMatch('no place "gate"');
});

it('needs to know which robot of a team it is for', async () => {
  const team = 'robots: { a: { do: { drive: 1 m } }, b: { do: { drive: 1 m } } }';
  expect(await against(team, CREATE2)).toMatch('Say which it is with --as');
  expect(await against(team, CREATE2, { as: 'b' })).toBe('');
});

it('refuses a param that nothing has', async () => {
  await expect(loadMission('square', { rig: 'create2', set: { prot: 'a' } })).rejects.toThrow(/Neither.*"port"/);
  await expect(loadRig('create2', { set: { prot: 'a' } })).rejects.toThrow(/The rig has no param.*"port"/);
});
