import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ArduinoBridgeEmulator } from '../support/emulators/arduino-bridge.ts';
import { Create2Emulator } from '../support/emulators/create2.ts';
import { MarsupialBoardEmulator } from '../support/emulators/marsupial-board.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { checkout, execute, folderWith, marsupialJson } from '../support/project.ts';
import { Pty, until } from '../support/pty.ts';

const LONG = 240_000;
const shipped = (name) => readFileSync(join(checkout, 'missions', name), 'utf8');

/** The shipped files, but for their patience with a machine that is loaded. */
const patient = (rig) => ({
  'rig.yaml': `${shipped(`rigs/${rig}.yaml`).replace('{ port: $port', '{ silence: 20 s, port: $port')}startUp: 60 s\nfrozenAfter: 20 s\nstaleAfter: { odometry: 20 s }\n`,
  'square.yaml': shipped('square.yaml').replace(/- (drive|turn): (.*)/g, '- { $1: $2, with: { silence: 20 s } }'),
});

describeWithPrograms('socat')('on emulated bases, in real time', () => {
  it.concurrent.each([
    ['create2', Create2Emulator],
    ['arduino-bridge', ArduinoBridgeEmulator],
    ['marsupial-board', MarsupialBoardEmulator],
  ])(
    'square closes within 5 cm on %s, and replays as identical',
    async (rig, Emulator) => {
      const [robot, folder] = [await Emulator.open(), folderWith(patient(rig))];
      try {
        const flags = ['--rig', 'rig.yaml', '--set', `port=${robot.path}`, '--record', 'run.mcap'];
        expect(await marsupialJson(['run', 'square.yaml', ...flags], folder)).toMatchObject({ status: 'success' });
        await until(() => robot.wheels.isAtRest);
        expect(Math.hypot(robot.pose.x, robot.pose.y)).toBeLessThan(0.05);
        expect((robot.wheels.travel[0] + robot.wheels.travel[1]) / 2).toBeCloseTo(4, 1);
        expect(await marsupialJson(['replay', 'run.mcap'], folder)).toMatchObject({ identical: true });
      } finally {
        await robot.close();
      }
    },
    LONG,
  );

  it.concurrent('a missing port fails the run before anything starts, and that replays too', async () => {
    const folder = folderWith();
    const flags = ['--rig', 'create2', '--set', `port=${join(folder, 'tty')}`, '--record', 'run.mcap'];
    const reason = expect.stringMatching(/^robot's create2 did not start.*tty/);
    expect(await marsupialJson(['run', 'square', ...flags], folder)).toMatchObject({ code: 1, reason, seconds: 0 });
    expect(await marsupialJson(['replay', 'run.mcap'], folder)).toMatchObject({ identical: true });
  });

  it.concurrent('so does a silent device, for the robot of a team that --as names', async () => {
    const pty = await Pty.open();
    const flags = ['--as', 'mother', '--rig', 'marsupial-board', '--set', `port=${pty.path}`];
    const result = await marsupialJson(['run', 'dock', ...flags]).finally(() => pty.close());
    expect(result).toMatchObject({ status: 'failure', reason: expect.stringMatching(/^mother's.*has been silent/) });
  });
});

describeWithPrograms('socat', 'ffmpeg')('a run with a camera, a GPS receiver and a laser', () => {
  it.concurrent("replays as identical without its rig, from the frames' compressed bytes", async () => {
    const gps = await Pty.open();
    const fix = '$GPGGA,123519,4807.038,N,01131.000,E,1,08,0.9,545.4,M,46.9,M,,*47\r\n';
    const talking = setInterval(() => gps.write(fix), 50);
    const folder = folderWith({
      'laser.js': `import { defineDriver } from 'marsupial-robotics';
        export const laser = defineDriver({ name: 'own', summary: '', devices: () => ({ laser: { kind: 'laser' } }),
          open(_, { publish }) {
            const timer = setInterval(() => publish('laser', { ranges: [Math.random(), Infinity] }), 50);
            return { close: () => clearInterval(timer) };
          } });`,
      'skills.js': `import { defineSkill } from 'marsupial-robotics';
        import { first, ignoreElements, tap, zip } from 'rxjs';
        export const tell = defineSkill({ name: 'tell', summary: '', reads: ['camera', 'gps', 'laser'],
          run: ({ camera, gps, laser, link }) => zip(camera.frames$, gps.samples$, laser.samples$).pipe(
            tap(([frame, fix, scan]) => link.send('operator', 'seen', [frame.pixel(3, 3), frame.jpeg.length, fix.latitude, String(scan.ranges)])),
            first((_, count) => count === 3), ignoreElements()) });`,
      'mission.yaml': 'version: 1\nuse: skills.js\ndo: tell\n',
      'rig.yaml': `version: 1\nuse: laser.js\nstartUp: 60 s\nstaleAfter: { camera: never, laser: never }\ndrivers:\n  own:
  nmea: { port: ${gps.path}, gives: [gps], silence: 20 s, staleAfter: 20 s }
  ffmpeg: { source: film.mp4, loop: true, width: 16, height: 16, silence: 20 s }\n`,
    });
    await execute('ffmpeg', ['-f', 'lavfi', '-i', 'testsrc=duration=2:size=32x32:rate=10', 'film.mp4'], folder);
    const result = await marsupialJson(
      ['run', 'mission.yaml', '--rig', 'rig.yaml', '--record', 'run.mcap'],
      folder,
    ).finally(() => {
      clearInterval(talking);
      return gps.close();
    });
    expect([result.status, result.reason]).toEqual(['success', undefined]);
    rmSync(join(folder, 'rig.yaml'));
    expect(await marsupialJson(['replay', 'run.mcap'], folder)).toMatchObject({ identical: true });
  });
});
