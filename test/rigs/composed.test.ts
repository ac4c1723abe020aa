import { first } from 'rxjs';
import { Problems } from '../../core/files/problem.ts';
import { attachDriver } from '../../drivers/attach.ts';
import { defineDevice, defineDriver, defineSkill, loadMission, loadRig, z } from '../../index.ts';
import { withComposed } from '../../runtime/rig/composed.ts';
import { grip, release } from '../../skills/peripherals/gripper.ts';
import { takeShape } from '../../skills/terrain/take-shape.ts';
import { afterTest } from '../support/drivers.ts';
import { ArduinoBridgeEmulator } from '../support/emulators/arduino-bridge.ts';
import { MarsupialBoardEmulator } from '../support/emulators/marsupial-board.ts';
import { finish, problemsOf } from '../support/missions.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { workbench } from '../support/workbench.ts';

const servo = { kind: 'servo', actuator: true, spec: { speed: 2 } };
const PINS = {
  ...{ hip: servo, knee: servo },
  valve: { kind: 'output', actuator: true, spec: { safe: false, holdsLoad: true } },
  relay: { kind: 'output', actuator: true, spec: { safe: false } },
  button: { kind: 'input' },
  dial: { kind: 'input', spec: { fullScale: 5 } },
  bare: { kind: 'arm', sensor: true, actuator: true, spec: { at: { z: 0.2 } } },
};

/** A robot on virtual time, whose devices are made of a driver that the test speaks for. */
async function robotWith(devices, use = []) {
  const bench = workbench();
  const [wire, outlet] = [[], {}];
  const noting = (name) => ({
    command: (command) => wire.push([name, command]),
    stop: (cause) => cause === 'emergency' && wire.push([name, 'safe']),
  });
  const open = (_, given) => {
    Object.assign(outlet, given);
    const actuators = ['hip', 'knee', 'valve', 'relay', 'bare'].map((name) => [name, noting(name)]);
    return { actuators: Object.fromEntries(actuators), close() {} };
  };
  const puppet = defineDriver({ name: 'puppet', summary: '', devices: () => PINS, open });
  const rig = await loadRig({ version: 1, use: [puppet, ...use], drivers: { puppet: {} }, devices });
  const { robots, kinds } = rig.settle({}, new Problems());
  const [own, { clock }] = [robots.get(undefined), bench];
  const pins = attachDriver(own.drivers[0].driver, {}, clock, kinds).devices;
  const fitted = withComposed(pins, own, { robot: 'rover', kinds, clock, entrance: clock });
  for (const [name, device] of Object.entries(fitted)) bench.team.rover.fit(name, device);
  const valuesOf = (name) => bench.eventsOf('sample').flatMap(({ sensor, value }) => (sensor === name ? [value] : []));
  const pass = (seconds) => {
    clock.after(seconds, () => undefined);
    return clock.run(clock.now() + seconds);
  };
  return { ...bench, fitted, wire, outlet, valuesOf, pass };
}

const JAWS = { kind: 'gripper', at: {}, jaws: { servo: 'hip', open: -0.5, closed: 0.5 } };
const FEELING = { ...JAWS, holding: { input: 'button' } };

describe('a composed gripper', () => {
  test('takes the place of its parts, moves nothing unasked, and waits for its servo', async () => {
    const { fitted, wire, outlet, run, pass } = await robotWith({ gripper: FEELING });
    expect(Object.keys(fitted)).toEqual(['knee', 'valve', 'relay', 'dial', 'bare', 'gripper']);
    outlet.publish('button', { value: true });
    await pass(1);
    expect(wire).toEqual([]);
    expect(await run(grip)).toMatchObject({ status: 'success', at: expect.closeTo(1.5, 1) });
    expect(wire).toEqual([['hip', 0.5]]);
  });

  test('waits for a sensor that tells of its load only after the jaws have closed', async () => {
    const { outlet, clock, run } = await robotWith({ gripper: FEELING });
    outlet.publish('button', { value: false });
    clock.after(0.8, () => outlet.publish('button', { value: true }));
    expect(await run(grip)).toMatchObject({ status: 'success', at: expect.closeTo(0.8, 1) });
  });

  test('knows that it has closed on nothing', async () => {
    const { outlet, run } = await robotWith({ gripper: FEELING });
    outlet.publish('button', { value: false });
    expect((await run(grip)).reason).toMatch('closed on nothing');
  });

  test('keeps its load when a release is halted, and through an emergency stop', async () => {
    const { fitted, wire, start, run, pass, valuesOf } = await robotWith({
      gripper: { ...JAWS, jaws: { output: 'valve' } },
    });
    await run(grip);
    const opening = start(release);
    await pass(0.1);
    opening.halt();
    await pass(1);
    fitted.gripper.actuator.stop('emergency');
    expect(wire.map(([, command]) => command)).toEqual([true, false, true]);
    expect(valuesOf('gripper').at(-1)).toEqual({ closed: true, holding: true });
  });

  test.each(['hip', 'button'])('fails with its part %s, and works again with it', async (part) => {
    const { outlet, start, run, pass } = await robotWith({ gripper: FEELING });
    outlet.publish('button', { value: true });
    const gripping = start(grip);
    await pass(0.1);
    outlet.fault('Its cable is out.', part);
    await pass(0.1);
    expect(gripping.reason).toMatch(`gripper has failed: Its part ${part} has failed. Its cable is out.`);
    outlet.recover();
    outlet.publish('button', { value: true });
    await pass(0.1);
    expect((await run(grip)).status).toBe('success');
  });
});

const SHAPER = {
  kind: 'shaper',
  takes: 2,
  shapes: { flat: { step: 0.1, slope: 0.2 }, line: { step: 0.3, slope: 0.6 } },
  joints: { hip: { flat: 0, line: 1 }, knee: { flat: 0.5, line: -0.5 } },
};

test('a composed shaper that jams goes back to its shape, and says so until its next command', async () => {
  const { wire, outlet, start, run, pass, valuesOf } = await robotWith({ shaper: { ...SHAPER, jam: ['button'] } });
  outlet.publish('button', { value: false });
  const shifting = start(takeShape, { shape: 'line' });
  await pass(1);
  outlet.publish('button', { value: true });
  await pass(3);
  expect(shifting.reason).toMatch('no room');
  expect(Math.max(...wire.flatMap(([servo, angle]) => (servo === 'hip' ? angle : [])))).toBeCloseTo(0.5, 1);
  expect(Object.fromEntries(wire)).toEqual({ hip: 0, knee: 0.5 });
  expect(valuesOf('shaper').at(-1)).toEqual({ shape: 'flat', moving: false, jammed: true });
  outlet.publish('button', { value: false });
  expect((await run(takeShape, { shape: 'line' })).status).toBe('success');
});

test("in real time, a composed sample keeps its part's place ahead of the next sensor's follow-up", async () => {
  const floor = { kind: 'floor', sensors: { front: { input: 'button' } } };
  const { fitted, outlet, clock, pass } = await robotWith({ floor });
  const order = [];
  fitted.floor.samples$.subscribe(() => order.push('floor'));
  fitted.dial.samples$.subscribe(() => clock.after(0, () => order.push('after the dial')));
  clock.setSpeed(1);
  clock.after(0, () => {
    outlet.publish('button', { value: true });
    outlet.publish('dial', { value: 1 });
  });
  await pass(0.001);
  clock.setSpeed(Infinity);
  await pass(60);
  expect(order).toEqual(['floor', 'after the dial']);
});

test('a composed shaper leads its joints together, halts them on the way, and then claims no shape', async () => {
  const { wire, start, run, pass, valuesOf } = await robotWith({ shaper: SHAPER });
  const shifting = start(takeShape, { shape: 'line' });
  await pass(1);
  shifting.halt();
  await pass(5);
  expect(Object.fromEntries(wire)).toEqual({ hip: expect.closeTo(0.5, 1), knee: expect.closeTo(0, 1) });
  expect(valuesOf('shaper').at(-1)).toEqual({ shape: 'flat', moving: true });
  expect((await run(takeShape, { shape: 'flat' })).status).toBe('success');
  expect(Object.fromEntries(wire)).toEqual({ hip: 0, knee: 0.5 });
  const hip = wire.flatMap(([name, angle]) => (name === 'hip' ? angle : []));
  expect(Math.max(...hip.slice(1).map((angle, step) => Math.abs(angle - hip[step])))).toBeLessThan(0.011);
});

test('floor sensors wait for all of their inputs, and a current sensor keeps its period', async () => {
  const { outlet, pass, valuesOf } = await robotWith({
    floor: { kind: 'floor', sensors: { left: { y: 0.1, input: 'button', inverted: true }, right: { input: 'dial' } } },
    current: { kind: 'current', input: 'dial', zero: 2.5, perAmpere: 0.1, period: 1 },
  });
  outlet.publish('button', { value: false });
  await pass(1.5);
  for (const value of [2.3, 2.4, 3.1]) {
    outlet.publish('dial', { value });
    await pass(1);
  }
  await pass(1);
  expect(valuesOf('floor')).toEqual([false, true].map((right) => ({ left: true, right })));
  expect(valuesOf('current')).toEqual([2, 1, 6, 6].map((amperes) => ({ current: expect.closeTo(amperes) })));
});

test('a composed arm has the spec of its joints, and does not drop what it finds on its cup', async () => {
  const arm = { kind: 'arm', joints: 'bare', pump: 'valve', contact: { input: 'button' } };
  const { fitted, outlet, wire, pass, valuesOf } = await robotWith({ arm });
  const pose = { azimuth: 0, reach: 0.2, height: 0.3, pitch: 0 };
  outlet.publish('bare', { ...pose, moving: false, suction: false, contact: false });
  outlet.publish('button', { value: true });
  await pass(1);
  expect(valuesOf('arm')).toEqual([{ ...pose, moving: false, suction: true, contact: true }]);
  expect(fitted.arm.spec).toMatchObject({ at: { z: 0.2 }, forearm: 0.19 });
  fitted.arm.actuator.command({ ...pose, suction: true });
  fitted.arm.actuator.stop('emergency');
  expect(Object.fromEntries(wire)).toEqual({ bare: { ...pose, suction: false }, valve: true });
});

const ownKind = (stop) =>
  defineDevice({
    ...{ kind: 'winch', summary: '', command: z.boolean(), stop },
    composed: {
      settings: { motor: z.string() },
      parts: ({ motor }) => ({ drives: { [motor]: 'output' } }),
      connect: ({ settings, drive }) => ({ command: (isOn) => drive(settings.motor, isOn) }),
    },
  });

test.each([
  ['halt', 'relay', [true, 'safe'], ['safe']],
  [{ safe: false }, 'relay', [true], [false, 'safe']],
  [{ safe: false, holdsLoad: true }, 'valve', [true], []],
])("a user's kind that stops by %j stops its output so", async (stop, motor, released, inEmergency) => {
  const { fitted, wire } = await robotWith({ winch: { kind: 'winch', motor } }, [ownKind(stop)]);
  const told = () => wire.splice(0).map(([, command]) => command);
  fitted.winch.actuator.command(true);
  fitted.winch.actuator.stop('release');
  expect(told()).toEqual(released);
  fitted.winch.actuator.stop('emergency');
  expect(told()).toEqual(inEmergency);
});

test("a user's code cannot switch an output on again after an emergency stop", async () => {
  const kind = ownKind('hold');
  kind.composed.connect = ({ drive }) => ({ act: () => drive('relay', true) ?? true });
  const { fitted, wire, pass } = await robotWith({ winch: { kind: 'winch', motor: 'relay' } }, [kind]);
  fitted.winch.actuator.command(true);
  await pass(0.03);
  fitted.winch.actuator.stop('emergency');
  await pass(1);
  expect(wire.map(([, command]) => command)).toEqual([true, 'safe']);
});

test('a kind that holds a load cannot be made of an output that does not', () =>
  expect(
    robotWith({ winch: { kind: 'winch', motor: 'relay' } }, [ownKind({ safe: false, holdsLoad: true })]),
  ).rejects.toThrow('Give that "holdsLoad: true"'));

const BRIDGE = `version: 1
drivers:
  arduino-bridge:
    port: a
    pins: { hip: { kind: servo, id: 0 }, relay: { kind: digital-output, pin: 7 }, button: { kind: digital-input, pin: 8 }, dial: { kind: analog-input, pin: 1 } }
devices:
  it: `;
const jaws = (text) => `{ kind: gripper, at: {}, jaws: ${text} }`;
const HIP = jaws('{ servo: hip, open: 0, closed: 1 }');

test.each([
  ['{ kind: griper }', /:7:15 .*Did you mean "gripper"/],
  ['{ kind: laser }', /A laser cannot be made of other devices/],
  ['{ input: dial }', /"kind" is missing. Give one of: pose, floor, gripper, arm, current, shaper/],
  [HIP.replace('hip', 'hop'), /:7:47 .*No driver gives the servo "hop". Did you mean "hip"/],
  [HIP.replace('closed: 1', 'closed: 120 deg'), /Bad "jaws.closed" of it. hip turns from/],
  [jaws('{ servo: hip }'), /Give either "servo", "open" and "closed"/],
  [jaws('{ output: relay }'), /Give relay "holdsLoad: true"/],
  [`${HIP}\n  other: ${HIP}`, /:8:.*hip is a part of it, and an actuator has one owner/],
  [`${HIP}\n  dial: { kind: current, input: dial, perAmpere: 1 }`, /A driver gives a device "dial" too/],
  ['{ kind: current, input: button, perAmpere: 1 }', /button is digital/],
  ['{ kind: current, input: dial, zero: 2.5, perAmpere: 1 }', /dial reads from 0 to 1/],
  ['{ kind: floor, sensors: { a: { input: dial, threshold: 512 } } }', /dial reads from 0 to 1/],
  ['{ kind: floor, sensors: { a: { input: odometry } } }', /have no "value"/],
  ['{ kind: floor, sensors: { a: { input: dial }, b: { input: dial } } }', /Another sensor has it/],
  ['{ kind: shaper, shapes: { a: { step: 0, slope: 0 } }, joints: { hip: {} } }', /Give its angle in a too/],
])('check finds the mistake in %s', async (device, message) =>
  expect(await problemsOf(BRIDGE + device, {}, 'rig.yaml')).toEqual([expect.stringMatching(message)]),
);

test('a board whose servo is a part is told that it may hold a load, so that the next run does not reset it', async () => {
  const told = [];
  const open = (_, outlet) => {
    told.push(outlet.holdsLoad);
    outlet.recover();
    return { actuators: { hip: { command() {}, stop() {} } }, close() {} };
  };
  const use = defineDriver({ name: 'board', summary: '', devices: () => ({ hip: servo }), open });
  for (const devices of [{}, { gripper: JAWS }]) {
    const rig = await loadRig({ version: 1, stopKey: false, use, drivers: { board: {} }, devices });
    await finish(await loadMission({ version: 1, do: { log: 'here' } }, { rig }));
  }
  expect(told).toEqual([false, true]);
});

const PATIENT = { version: 1, stopKey: false, frozenAfter: '60 s', staleAfter: { odometry: 'never' } };
const QUICK = { at: {}, takes: '20 ms' };

describeWithPrograms('socat')('on an emulated board', () => {
  const feel = defineSkill({
    ...{ name: 'feel', summary: '', reads: ['current'] },
    run: ({ current }) => current.samples$.pipe(first((sample) => Math.abs(sample.current - 5) < 0.05)),
  });
  const outcomeOn = async (drivers, devices) => {
    const current = { kind: 'current', zero: 2.5, perAmpere: 0.1, period: '20 ms', ...devices.current };
    const rig = await loadRig({ ...PATIENT, drivers, devices: { ...devices, current } });
    const steps = ['grip', 'feel', { 'wait-until': 'floor.front' }];
    return finish(await loadMission({ version: 1, use: feel, do: steps }, { rig }));
  };

  test('arduino-bridge makes a gripper, a floor sensor and a current sensor', async () => {
    const board = await ArduinoBridgeEmulator.open();
    afterTest(() => board.close());
    Object.assign(board, { digital: { 8: 1 }, analog: { 0: 614, 1: 900 } });
    const pins = {
      hip: { kind: 'servo', id: 1, speed: '50 rad/s' },
      button: { kind: 'digital-input', pin: 8 },
      shunt: { kind: 'analog-input', pin: 0, fullScale: 5 },
      eye: { kind: 'analog-input', pin: 1 },
    };
    const { status, reason } = await outcomeOn(
      { 'arduino-bridge': { port: board.path, silence: 60, bootDelay: 0, pins } },
      {
        gripper: { ...FEELING, ...QUICK },
        floor: { kind: 'floor', sensors: { front: { input: 'eye' } } },
        current: { input: 'shunt' },
      },
    );
    expect([status, reason, board.servos]).toEqual(['success', undefined, { 1: 119 }]);
  });

  test('marsupial-board makes them too', async () => {
    const bus = await MarsupialBoardEmulator.open();
    afterTest(() => bus.close());
    const board = Object.assign(bus.boards[0], { contact: true, battery: 614, ladderReading: 512 });
    const own = { contact: true, analog: { fullScale: 5 }, servo: { speed: '50 rad/s' } };
    const { status, reason } = await outcomeOn(
      {
        'marsupial-board': {
          port: bus.path,
          silence: 60,
          lift: false,
          switches: { resistors: { eye: 10_000 } },
          ...own,
        },
      },
      {
        gripper: { ...JAWS, ...QUICK, jaws: { ...JAWS.jaws, servo: 'servo' }, holding: { input: 'contact' } },
        floor: { kind: 'floor', sensors: { front: { input: 'switches.eye', inverted: true } } },
        current: { input: 'analog' },
      },
    );
    expect([status, reason, board.servoPulse]).toEqual(['success', undefined, 1786]);
  });
});
