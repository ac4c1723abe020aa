import { toRadians } from '../../algorithms/geometry/angles.ts';
import { dynamixel } from '../../drivers/dynamixel/index.ts';
import { askPort } from '../../drivers/serial/examine-port.ts';
import { loadMission, loadRig } from '../../index.ts';
import { afterTest, openDriver } from '../support/drivers.ts';
import { DynamixelEmulator } from '../support/emulators/dynamixel.ts';
import { finish } from '../support/missions.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { until } from '../support/pty.ts';

const SERVOS = { waist: { id: 1 }, shoulder: { id: 2 }, elbow: { id: 3, reversed: true }, wrist: { id: 4 } };
const ARM = { at: { z: 0.1 }, servos: SERVOS, linkage: 'serial', speed: '600 deg/s' };
const QUICK = { baud: 1_000_000, silence: 60, period: '1 ms' };
/** With every servo at its zero. */
const HOME = { azimuth: 0, reach: 0.19, height: 0.24, pitch: 0, suction: false };
const TURNED = { ...HOME, azimuth: Math.PI / 2 };

async function openBus(first = {}) {
  const bus = await DynamixelEmulator.open({ servos: { 1: {}, 2: {}, 3: {}, 4: {}, ...first } });
  afterTest(() => bus.close());
  const each = (register) => Object.values(bus.servos).map((servo) => Math.round(servo[register]));
  const rounds = (count, from = bus.heard.length) => until(() => bus.heard.length > from + 3 * count);
  return Object.assign(bus, { each, rounds });
}

function openArm(bus, arm = {}, settings = {}) {
  const driver = openDriver(dynamixel, { port: bus.path, ...QUICK, arm: { ...ARM, ...arm }, ...settings });
  const state = () => driver.samples.arm.at(-1);
  const moveTo = async (pose) => {
    driver.devices.arm.actuator.command(pose);
    await until(() => Math.abs(state().azimuth - pose.azimuth) < 1e-9 && !state().moving);
  };
  return { ...driver, state, moveTo, arm: driver.devices.arm.actuator };
}

describeWithPrograms('socat')('an arm of emulated servos', () => {
  test('is held where it is found, though writes are lost, and keeps its torque after the run', async () => {
    const bus = await openBus({
      1: { position: 2560 - 4096 },
      2: { busWatchdog: -1 },
      4: { torque: 1, goal: 100, stops: [2048, 2048] },
    });
    let count = 0;
    bus.garble = (bytes) => (bytes[7] === 0x83 && count++ < 2 ? bytes.subarray(1) : bytes);
    const { ready, state, close } = openArm(bus);
    expect(await ready).toBeUndefined();
    expect(await until(state)).toMatchObject({
      azimuth: expect.closeTo(Math.PI / 4),
      reach: expect.closeTo(0.19),
      moving: false,
    });
    await close();
    expect([bus.each('torque'), bus.each('goal')]).toEqual([
      [1, 1, 1, 1],
      [2560, 2048, 2048, 2048],
    ]);
    expect(bus.each('greatestGap')).toEqual([0, 0, 0, 0]);
  });

  test.each([
    ['serial', [3072, 2389, 2560, 2105]],
    ['parallel', [3072, 2389, 2219, 1934]],
  ])('with a %s linkage, takes the pose of move-arm', async (linkage, positions) => {
    const bus = await openBus();
    const [shoulder, elbow, pitch] = [30, 15, 10].map(toRadians);
    const reach = 0.19 * (Math.sin(shoulder) + Math.cos(elbow)) + 0.05 * Math.sin(pitch);
    const height = 0.1 + 0.19 * (Math.cos(shoulder) + Math.sin(elbow)) - 0.05 * Math.cos(pitch);
    const drivers = { dynamixel: { port: bus.path, ...QUICK, arm: { ...ARM, linkage } } };
    const rig = await loadRig({ version: 1, stopKey: false, frozenAfter: '60 s', drivers });
    const step = { 'move-arm': { azimuth: '90 deg', reach, height, pitch } };
    expect(await finish(await loadMission({ version: 1, do: step }, { rig }))).toMatchObject({ status: 'success' });
    expect(bus.each('position')).toEqual(positions);
  });

  test('takes a joint that reads a count past its limit to be at it, so that it can be told to stay', async () => {
    const bus = await openBus({ 2: { position: 1877 } });
    const { state, arm } = openArm(bus);
    await until(state);
    expect(() => arm.command(state())).not.toThrow();
  });

  test('tells of a single servo that stands off its goal, for as long as it does', async () => {
    const bus = await openBus({ 1: { stops: [0, 2100] } });
    const servos = { hip: { id: 1, tolerance: '5 deg' } };
    const { ready, devices, samples } = openDriver(dynamixel, { port: bus.path, ...QUICK, servos });
    await ready;
    devices.hip.actuator.command(1);
    await until(() => samples['hip-blocked'].at(-1)?.value);
    devices.hip.actuator.command(0);
    await until(() => !samples['hip-blocked'].at(-1).value);
    expect(samples['hip-blocked'].map(({ value }) => value)).toEqual([false, true, false]);
  });

  test('arrives through noise and a damaged answer, with no fault', async () => {
    const bus = await openBus();
    const { state, moveTo, faults } = openArm(bus, {}, { silence: 3 });
    await until(state);
    const noise = Buffer.of(0xff, 0xff, 0xfd, 0x00, 0x01, 0xc8, 0x00, 0x55);
    let answers = 0;
    const isDamaged = (bytes) => bytes[7] === 0x55 && ++answers === 10;
    bus.garble = (bytes) => Buffer.concat([noise, isDamaged(bytes) ? bytes.with(9, 0xaa) : bytes]);
    await moveTo(TURNED);
    expect([bus.each('position'), faults.arm]).toEqual([[3072, 2048, 2048, 2048], []]);
  });

  test('is led no further into what blocks it, and backs away', async () => {
    const bus = await openBus({ 1: { stops: [0, 2100] } });
    const { arm, state, moveTo } = openArm(bus, { speed: '120 deg/s' });
    await until(state);
    arm.command(TURNED);
    await until(() => bus.servos[1].goal > 2156);
    await bus.rounds(15);
    expect(bus.servos[1].goal).toBeLessThan(2300);
    expect(state().moving).toBe(true);
    await moveTo(HOME);
  });

  const LOSSES = {
    'a stop': [({ arm }) => arm.stop('release')],
    unplugging: [(_, bus) => bus.pty.unplug(), /./, (bus) => bus.pty.plugIn()],
    'a dip in the supply': [(_, bus) => bus.servos[3].reset(), /Servo 3 has lost its torque/],
    'an overload': [
      (_, bus) => Object.assign(bus.servos[3], { hardwareError: 0x20, torque: 0 }),
      /Servo 3 reports an error: overload/,
      (bus) => bus.servos[3].reset(),
    ],
  };
  test.each(Object.keys(LOSSES))('halts on its way at %s, and neither sinks nor goes on afterwards', async (name) => {
    const [strike, reason, mend] = LOSSES[name];
    const bus = await openBus({ 2: { torque: 1, goal: 2048, sag: 20 } });
    const driver = openArm(bus, { speed: '10 deg/s' });
    await until(driver.state);
    driver.arm.command(TURNED);
    await until(() => bus.servos[1].goal > 2050);
    await strike(driver, bus);
    if (reason) expect(await until(() => driver.faults.arm[0])).toMatch(reason);
    else await bus.rounds(2);
    const { goal } = bus.servos[1];
    await mend?.(bus);
    await until(() => driver.faults.arm.at(-1) === undefined && !driver.state().moving);
    await bus.rounds(10);
    expect([bus.each('goal'), bus.each('torque')]).toEqual([
      [goal, 2048, 2048, 2048],
      [1, 1, 1, 1],
    ]);
  });

  test.each([
    [{ isCutOff: true }, /Servo 3 does not answer/],
    [{ operatingMode: 1 }, /Servo 3 is not in position control/],
    [{ driveMode: 4 }, /time-based profile/],
    [{ homingOffset: 512 }, /Homing Offset/],
    [{ maxPosition: 1500 }, /outside its position limits/],
  ])('does not start with a servo that has %j', async (registers, reason) => {
    const bus = await openBus({ 3: registers });
    expect(await openArm(bus, {}, { silence: registers.isCutOff ? 2 : 60 }).ready).toMatch(reason);
    expect(bus.each('torque')).toEqual([0, 0, 0, 0]);
  });

  test("refuses suction, and a pose past a servo's own limit", async () => {
    const { arm, state } = openArm(await openBus({ 1: { maxPosition: 3000 } }));
    await until(state);
    expect(() => arm.command({ ...HOME, suction: true })).toThrow('no pump');
    expect(() => arm.command(TURNED)).toThrow('Servo 1 has position limits of 0.0 and 263.7 deg, and would need 270.0');
  });
});

describeWithPrograms('socat')('a single emulated servo', () => {
  test('keeps squeezing at the start, and turns at its speed', async () => {
    const bus = await openBus({ 1: { torque: 1, goal: 2500, stops: [0, 2048] } });
    const servos = { jaw: { id: 1, reversed: true, speed: '687 deg/s' } };
    const { ready, devices } = openDriver(dynamixel, { port: bus.path, ...QUICK, servos });
    await ready;
    await bus.rounds(2);
    expect(bus.servos[1].goal).toBe(2500);
    devices.jaw.actuator.command(Math.PI / 4);
    await until(() => bus.servos[1].position === 1536);
    expect(bus.servos[1].profileVelocity).toBe(500);
  });

  test('answers doctor, which switches nothing on', async () => {
    const bus = await openBus();
    expect(await askPort(bus.path, dynamixel)).toMatchObject({ status: 'working' });
    expect(bus.heard.filter(({ instruction }) => instruction !== 0x01)).toEqual([]);
  });
});

test.each([
  [{ servos: { pan: { id: 2 } }, arm: ARM }, 'Two servos have the ID 2'],
  [{ servos: { pan: { id: 2, zero: '20 deg' } } }, "within the servo's own 0 to 360 deg"],
  [{ servos: { pan: { id: 2, zero: 2048 } } }, 'from 0 to 360 deg'],
])('a rig with %j is refused', (settings, message) =>
  expect(loadRig({ version: 1, drivers: { dynamixel: { port: 'a', ...settings } } })).rejects.toThrow(message),
);
