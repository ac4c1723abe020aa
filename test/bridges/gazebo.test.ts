import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { loadMission } from '../../language/load-mission.ts';
import { replayRecording } from '../../verify/replay.ts';
import { EmulatedGazebo } from '../support/emulators/gazebo/index.ts';
import { finish } from '../support/missions.ts';
import { commandLine, folderWith } from '../support/project.ts';

const BASE = { kind: 'base', track: '20 cm', topSpeed: '1 m/s' };
const WHEELS = { base: BASE, odometry: { kind: 'odometry' } };
const CAMERA = { kind: 'camera', topic: '/camera', at: {}, width: 32, height: 24, focalLength: 20, period: '0.1 s' };
const AHEAD = { move: { forward: '50 cm/s' } };

let gazebo: EmulatedGazebo;
beforeEach(() => {
  gazebo = new EmulatedGazebo();
});
afterEach(() => gazebo.close());

const rigWith = (devices, settings = {}, others = {}) => ({
  version: 1,
  drivers: { gazebo: { model: 'bot', python: gazebo.python, contacts: '/hull', devices, ...settings } },
  ...others,
});

async function run(tree, rig, others = {}, options = {}) {
  const result = await finish(await loadMission({ version: 1, model: 'rover', do: tree, ...others }, { rig }), options);
  const samples = (name) => result.events.filter(({ type, sensor }) => type === 'sample' && sensor === name);
  return { ...result, samples };
}

/** Acts once, when the robot has driven 10 cm. */
function whenUnderWay(act: () => void): void {
  gazebo.onIteration = () => {
    if (gazebo.pose.x < 0.1) return;
    gazebo.onIteration = () => undefined;
    act();
  };
}

describe('a run in an emulated Gazebo, through the real bridge', () => {
  test("keeps Gazebo's time on loopback, counts from its own start, and gives a running world back", async () => {
    gazebo.isRunning = true;
    const record = join(folderWith(), 'run.mcap');
    const mission = join(
      folderWith({ 'm.yaml': 'version: 1\nmodel: rover\ndo: [drive: 30 cm, turn: 45 deg]' }),
      'm.yaml',
    );
    const rig = rigWith({ ...WHEELS, imu: { kind: 'imu', topic: 'imu' } });
    const { status, events } = await finish(await loadMission(mission, { rig }), { record });

    expect(status).toBe('success');
    expect(gazebo).toMatchObject({ address: '127.0.0.1', isRunning: true, twist: { forward: 0, turn: 0 } });
    const last = (name) => events.findLast(({ sensor }) => sensor === name).value;
    for (const { x, heading } of [gazebo.pose, last('odometry')]) {
      expect(x).toBeCloseTo(0.3, 2);
      expect(heading).toBeCloseTo(Math.PI / 4, 1);
    }
    expect(last('imu').heading).toBeCloseTo(gazebo.pose.heading, 2);
    expect(events.findLast(({ type }) => type === 'truth').bodies[0].x).toBeCloseTo(gazebo.pose.x, 3);
    expect((await replayRecording(record)).identical).toBe(true);
  });

  test('waits for pictures and scans that are rendered late, and hands each over after its latency', async () => {
    Object.assign(gazebo, { renderTime: 30, wall: 2 });
    const laser = { kind: 'laser', topic: '/scan', at: { x: '5 cm' }, facing: 1 };
    const camera = { ...CAMERA, latency: '0.1 s', errors: { latency: '30 %' } };
    const { samples, seconds } = await run({ wait: '0.7 s' }, rigWith({ camera, laser }));

    const began = gazebo.time / 1000 - seconds;
    const frames = samples('camera').slice(-4);
    for (const { t, value } of frames) {
      expect(t + began - (value.pixel(0, 0) & 255) / 10).toBeCloseTo(0.13, 1);
      expect(t - value.time).toBeCloseTo(0.1, 6);
    }
    expect(frames.slice(1).map(({ t }, index) => +(t - frames[index].t).toFixed(6))).toEqual([0.1, 0.1, 0.1]);
    expect(frames[0].value.pixel(3, 2) >> 8).toBe((24 << 8) | 16);
    const scan = { ranges: [Infinity, 2, Infinity], firstAngle: 0.5, angleStep: 0.5, at: { x: 0.05, y: 0 } };
    expect(samples('laser').at(-1).value).toMatchObject(scan);
  });

  test('a barrel lens shows at each pixel what lies further out', async () => {
    const { samples } = await run({ wait: '0.1 s' }, rigWith({ camera: { ...CAMERA, errors: { k1: -0.2 } } }));
    // x (1 - 0.2 x^2) = 10.5 / 20 at x = 0.560, which is column 26.7.
    expect(samples('camera')[0].value.pixel(26, 11) >> 16).toBe(214);
  });

  test.each([
    ['10 cm/s', 0],
    ['20 cm/s', 0.1],
  ])('joint controllers with a dead band of 15 cm/s, told %s', async (forward, distance) => {
    const joints = { left: '/left', right: '/right', radius: '5 cm' };
    await run(
      { move: { forward, for: '0.5 s' } },
      rigWith({ base: { ...BASE, joints, errors: { deadBand: '15 cm/s' } } }),
    );
    expect(gazebo.pose.x).toBeCloseTo(distance, 2);
  });

  test("a rig's calibration corrects the commands and the odometry", async () => {
    const calibration = { leftWheel: '125 %', rightWheel: '125 %' };
    const tree = [{ move: { forward: '50 cm/s', for: '0.4 s' } }, { wait: '0.1 s' }];
    const { samples } = await run(tree, rigWith(WHEELS, {}, { calibration }));
    // Uncorrected, both would be 20 cm, give or take a step.
    expect(Math.abs(gazebo.pose.x - 0.2 / 1.25)).toBeLessThan(0.01);
    expect(samples('odometry').at(-1).value.x).toBeCloseTo(1.25 * gazebo.pose.x, 3);
  });

  test("a rig's acceleration, a lift's speed and a servo's go by simulated time", async () => {
    const lift = { kind: 'lift', topic: '/lift', joint: 'mast', speed: '10 cm/s', travel: '1 m' };
    const devices = {
      base: BASE,
      lift: { ...lift, platform: { x: 0, length: 0.1, width: 0.1 } },
      pan: { kind: 'servo', topic: '/pan', speed: 1 },
    };
    const tree = [{ 'move-lift': { height: '5 cm' } }, { 'turn-servo': 0.2 }, { move: { forward: 1, for: '0.5 s' } }];
    const { status, samples } = await run(tree, rigWith(devices, {}, { limits: { acceleration: 1 } }));
    expect(status).toBe('success');
    expect(samples('lift').at(-1)).toMatchObject({
      t: expect.closeTo(0.52, 1),
      value: { height: 0.05, moving: false },
    });
    expect(gazebo.commands['/pan'].data).toBeCloseTo(0.2);
    expect(gazebo.pose.x).toBeCloseTo(0.125, 1);
  });

  test("Gazebo's contacts close a bumper, and a collision with what only Gazebo has fails the run", async () => {
    gazebo.wall = 0.3;
    const switches = { kind: 'switches', topics: { bumper: '/bumper' } };
    const { reason, samples } = await run(AHEAD, rigWith({ base: BASE, switches }));
    expect(reason).toMatch(/^referee: robot ran into shelf at 0.50 m\/s, at \(0.30, 0.00\)/);
    expect(samples('switches').map(({ value }) => value.bumper)).toEqual([false, true]);
  });

  test("the mission's referee and script work on Gazebo's poses, and a wrong start is told", async () => {
    gazebo.pose = { x: 0, y: 1, heading: 0 };
    const world = {
      script: [{ at: '0.1 s', move: { robot: 'robot', to: { x: 2, y: 0 } } }],
      referee: { kind: 'destination', robot: 'robot', goal: { latitude: 0, longitude: 0 }, within: 1 },
    };
    const { status, reason, notes } = await run({ wait: '0.2 s' }, rigWith(WHEELS), { world });
    expect(notes[0]).toBe(
      'stands at (0.00, 1.00, 0.00) in the simulator, but the mission starts it at (0.00, 0.00, 0.00)',
    );
    expect(gazebo.pose.x).toBe(2);
    expect([status, reason]).toEqual(['failure', expect.stringContaining('robot ended 2.0 m from its goal')]);
  });

  test('simulated wheels are refused under a body that Gazebo moves', async () => {
    const { reason } = await run(AHEAD, rigWith({}, {}, { simulated: 'all' }));
    expect(reason).toContain("robot's body is in the outside simulator, so its wheels must come from");
  });

  test('a camera that falls silent goes stale by simulated time', async () => {
    whenUnderWay(() => (gazebo.isRendering = false));
    const rig = rigWith({ base: BASE, camera: CAMERA }, { silence: '2 s' }, { staleAfter: { camera: '0.3 s' } });
    const { events } = await run({ move: { forward: '50 cm/s', for: '0.8 s' } }, rig);
    expect(events.find(({ type }) => type === 'fault')).toMatchObject({
      t: expect.closeTo(0.45, 0),
      reason: expect.stringContaining('no sample for 0.3 s'),
    });
  });
});

describe('the robot stops', () => {
  test.each([
    ['Gazebo falls silent', () => (gazebo.isSilent = true), /Gazebo.* in 2 s. Check that it still runs/],
    ['someone else steps the world', () => (gazebo.time += 5), /Something else has moved Gazebo's clock/],
    ['the bridge is killed', () => process.kill(+readFileSync(`${gazebo.python}.pid`, 'utf8'), 'SIGKILL'), /SIGKILL/],
  ])('and the run fails when %s', async (_, act, words) => {
    whenUnderWay(act);
    const { status, reason } = await run(AHEAD, rigWith(WHEELS, { silence: '2 s' }));
    expect([status, reason]).toEqual(['failure', expect.stringMatching(words)]);
    expect(gazebo.twist.forward).toBe(0);
    expect(gazebo.pose.x).toBeCloseTo(0.1, 1);
  });

  test('when the run is killed, before the world plays on', async () => {
    gazebo.isRunning = true;
    const mission = JSON.stringify({ version: 1, model: 'rover', do: AHEAD });
    const cwd = folderWith({ 'mission.yaml': mission, 'rig.yaml': JSON.stringify(rigWith(WHEELS)) });
    const child = spawn(process.execPath, [...commandLine, 'run', 'mission.yaml', '--rig', 'rig.yaml'], {
      cwd,
      stdio: 'ignore',
    });
    await new Promise((resolve) => whenUnderWay(() => resolve(child.kill('SIGKILL'))));
    await new Promise((resolve) => (gazebo.onIteration = () => gazebo.isRunning && resolve(undefined)));
    expect(gazebo.twist.forward).toBe(0);
  });
});

describe('a start says what is missing', () => {
  test.each([
    [{ python: '/no/python' }, /"\/no\/python" gives ENOENT. Set "python"/],
    [{ world: 'lob' }, /no world "lob", but lab/],
    [{ model: 'bat' }, /no model "bat". Did you mean "bot"/],
    [
      { devices: { camera: { ...CAMERA, topic: '/camra' } } },
      /not publish \/camra, for robot's camera. Did you mean "\/camera"/,
    ],
    [
      { devices: { camera: { ...CAMERA, topic: '/scan' } } },
      /needs a gz.msgs.Image, but \/scan gives a gz.msgs.LaserScan/,
    ],
    [{ devices: { camera: { ...CAMERA, width: 64 } } }, /robot's camera does not fit. \/camera gives 32 x 24 pixels/],
    [{ devices: { base: { ...BASE, topic: '/cmd_vel' } } }, /Nothing in Gazebo takes a gz.msgs.Twist on \/cmd_vel/],
  ])('%j', async (settings, words) => {
    const { status, reason, seconds } = await run({ wait: '1 s' }, rigWith({}, settings, { startUp: '1 ms' }));
    expect([status, reason, seconds]).toEqual(['failure', expect.stringMatching(words), 0]);
  });

  test('no Gazebo', async () => {
    gazebo.isSilent = true;
    const { reason } = await run({ wait: '1 s' }, rigWith({}, {}, { startUp: '1 ms' }));
    expect(reason).toMatch(/^No Gazebo answers on 127.0.0.1. Start one/);
  });

  test('a real driver beside it is refused', async () => {
    const { drivers } = rigWith(WHEELS);
    const rig = { version: 1, drivers: { ...drivers, ld19: { port: '/dev/ttyUSB0' } } };
    await expect(run({ wait: '1 s' }, rig)).rejects.toThrow(/ld19 keeps real time, and gazebo its simulator's/);
  });
});
