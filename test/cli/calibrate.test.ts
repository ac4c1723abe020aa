import { join } from 'node:path';
import { loadMission, startMission } from '../../index.ts';
import { afterTest } from '../support/drivers.ts';
import { ArduinoBridgeEmulator } from '../support/emulators/arduino-bridge.ts';
import { problemsOf } from '../support/missions.ts';
import { describeWithOutsideData, outsideData } from '../support/outside-data.ts';
import { command, folderWith, marsupial, marsupialJson } from '../support/project.ts';
import { launch, patientRig } from '../support/rigs.ts';

const PATIENCE_MS = 120_000;
const MODEL = `version: 1
name: eye
size: { length: 30 cm, width: 26 cm, height: 20 cm }
devices:
  camera:
    { kind: camera, at: { z: 20 cm }, width: 400, height: 300, focalLength: 400, period: 0.1 s, noise: 4,
      errors: { focalLength: 3 %, principalPoint: { u: 8, v: -5 }, k1: -0.1 } }`;

describe('calibrate camera', () => {
  test(
    "finds a simulated camera's hidden optics from its pixels, in lines that a rig takes",
    async () => {
      const found = await marsupialJson(
        ['calibrate', 'camera', '--model', 'eye.yaml'],
        folderWith({ 'eye.yaml': MODEL }),
      );
      expect(Math.abs(found.focalLength / 412 - 1)).toBeLessThan(0.005);
      expect(Math.hypot(found.principalPoint.u - 207.5, found.principalPoint.v - 144.5)).toBeLessThan(1.5);
      expect(found.distortion.k1).toBeCloseTo(-0.1, 1);
      expect(found.errorAfter).toBeLessThan(found.errorBefore / 3);
      const pasted = found.lines.replace(/^/gm, '    ');
      const rig = `version: 1\ndrivers:\n  ffmpeg:\n    source: /dev/video0\n${pasted}`;
      expect(await problemsOf(rig, {}, 'rig.yaml')).toEqual([]);
    },
    PATIENCE_MS,
  );

  test(
    'sees the board that it drew, but refuses views that are all alike, and replaces no other picture',
    async () => {
      const folder = folderWith({ 'mine.png': 'precious' });
      const calibrate = (...words) => marsupial(['calibrate', 'camera', '--board', '5x4', ...words], folder);
      expect((await calibrate('--draw', 'mine.png')).code).toBe(2);
      await calibrate('--draw', 'board.png');
      const { code, stderr } = await calibrate('board.png', 'board.png', 'board.png');
      expect([code, stderr]).toEqual([1, expect.stringMatching(/Only 1 of 3 views .* repeats another/)]);
    },
    PATIENCE_MS,
  );

  test(
    'refuses a board that is never tilted',
    async () => {
      const facing = (left, top, pitch) =>
        Array.from({ length: 54 }, (_, corner) => [left + pitch * (corner % 9), top + pitch * Math.floor(corner / 9)]);
      const corners = {
        a: facing(20, 20, 30),
        b: facing(300, 40, 35),
        c: facing(60, 250, 40),
        d: facing(400, 300, 25),
      };
      const words = ['calibrate', 'camera', '--corners', 'c.json', '--size', '640x480'];
      const { code, stderr } = await marsupial(words, folderWith({ 'c.json': JSON.stringify(corners) }));
      expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: .* tilted by about 30 deg/)]);
    },
    PATIENCE_MS,
  );

  describeWithOutsideData("of OpenCV's chessboard", () => {
    test(
      'finds the published optics',
      async () => {
        const found = await marsupialJson([
          'calibrate',
          'camera',
          '--corners',
          join(outsideData, 'chessboard/corners.json'),
        ]);
        expect(found).toMatchObject({ width: 640, focalLength: expect.closeTo(535.92, 0), warnings: [] });
        expect(found.principalPoint).toEqual({ u: expect.closeTo(342.28, 0), v: expect.closeTo(235.57, 0) });
      },
      PATIENCE_MS,
    );
  });
});

describe("a base's calibration", () => {
  const CALIBRATION = 'calibration: { leftWheel: 110 %, rightWheel: 90 %, track: 26.4 cm }';
  async function emulated() {
    const robot = await ArduinoBridgeEmulator.open();
    afterTest(() => robot.close());
    robot.wheels.errors = { left: 1.1, right: 0.9, track: 1.2, deadBand: 0 };
    const rig = join(folderWith({ 'rig.yaml': patientRig('arduino-bridge') + CALIBRATION }), 'rig.yaml');
    return { robot, rig };
  }

  test(
    'corrects both its commands and its odometry',
    async () => {
      const { robot, rig } = await emulated();
      const tree = [{ move: { forward: 0.3, for: 1 } }, { wait: 1 }];
      const run = startMission(await loadMission({ version: 1, do: tree }, { rig, set: { port: robot.path } }));
      const counted = [];
      run.events.subscribe(({ sensor, value }) => sensor === 'odometry' && counted.push(value));
      await run.done;
      // Uncorrected, it would have turned by 0.23 rad, and odometry would not know.
      expect(Math.abs(robot.pose.heading)).toBeLessThan(0.06);
      expect(counted.at(-1).heading).toBeCloseTo(robot.pose.heading, 2);
      expect(counted.at(-1).x).toBeCloseTo(robot.pose.x, 2);
    },
    PATIENCE_MS,
  );

  test(
    'is not begun until somebody says that the floor is clear',
    async () => {
      const { robot, rig } = await emulated();
      const { child, ended } = launch(process.execPath, [
        command,
        'calibrate',
        'base',
        '--rig',
        rig,
        '--set',
        `port=${robot.path}`,
      ]);
      child.stdin.end();
      expect(await ended).toMatchObject({
        code: 2,
        stderr: expect.stringMatching(/Clear the floor.*input has ended/s),
      });
      expect(robot.heard).toEqual([]);
    },
    PATIENCE_MS,
  );

  test.each([
    ['create2: { port: a }', '{ leftWheel: 102.5 }', /from 50 % to 200 %/],
    ['create2: { port: a }', '{ track: 2.35 m }', /over a factor of 2 from the driver's 0.235 m/],
    ['ffmpeg: { source: a }', '{ track: 20 cm }', /needs drivers that give one base/],
  ])('of %s as %s is refused', async (driver, calibration, cause) => {
    const rig = `version: 1\ndrivers: { ${driver} }\ncalibration: ${calibration}`;
    expect(await problemsOf(rig, {}, 'rig.yaml')).toEqual([expect.stringMatching(cause)]);
  });
});
