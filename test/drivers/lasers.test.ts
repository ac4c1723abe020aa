import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { hokuyo } from '../../drivers/hokuyo.ts';
import { ld19 } from '../../drivers/ld19.ts';
import { rplidar } from '../../drivers/rplidar.ts';
import { rplidarDecoder } from '../../protocols/rplidar.ts';
import { cut, pieceSizes } from '../support/damage.ts';
import { encodeLd19Frame } from '../support/device-side/ld19.ts';
import { openDriver, openPty, playBack } from '../support/drivers.ts';
import { emulateHokuyo, emulateLd19, emulateRplidar, ld19Turn, rangeAt } from '../support/lasers.ts';
import { describeWithOutsideData, outsideData } from '../support/outside-data.ts';
import { describeWithPrograms } from '../support/programs.ts';
import { until } from '../support/pty.ts';

const aheadLeftRight = (scan) => [0, 90, -90].map((degrees) => rangeAt(scan, degrees));

async function open(driver, emulate, quirks) {
  const pty = await openPty();
  const laser = emulate(pty, quirks);
  return { pty, laser, ...openDriver(driver, { port: pty.path, silence: '1 min' }) };
}

describeWithPrograms('socat')('emulated lasers', () => {
  test.each([
    ['hokuyo', hokuyo, emulateHokuyo],
    ['rplidar', rplidar, emulateRplidar],
    ['ld19', ld19, emulateLd19],
  ])('%s sees the room the right way round, also after being unplugged', async (_name, driver, emulate) => {
    const { pty, laser, samples, faults } = await open(driver, emulate);
    expect(aheadLeftRight(await until(() => samples.laser[1]))).toEqual([2, 0.5, Infinity]);
    await pty.unplug();
    await until(() => faults.laser.at(-1));
    // It has lost its power, and with that all that it was told.
    Object.assign(laser ?? {}, { isVersion2: false, stream: undefined, isScanning: false, speed: 0, baud: 19_200 });
    samples.laser.length = 0;
    await pty.plugIn();
    expect(aheadLeftRight(await until(() => samples.laser[1]))).toEqual([2, 0.5, Infinity]);
  });

  test('a Hokuyo is switched off on closing', async () => {
    const { laser, ready, close } = await open(hokuyo, emulateHokuyo);
    await ready;
    expect(laser.stream).toBe('MD0044072501000');
    await close();
    await until(() => laser.stream === undefined);
  });

  test.each([
    ['at its first rate is raised to one at which a scan takes under 0.2 s', {}, 115_200],
    ['that a killed run has left at the raised rate is found there', { baud: 115_200 }, 115_200],
    ['that will not change its rate, as on USB, is left as it is', { baudStatus: '04' }, 19_200],
  ])('a Hokuyo %s', async (_, quirks, baud) => {
    const { laser, samples } = await open(hokuyo, emulateHokuyo, quirks);
    await until(() => samples.laser.length > 0);
    expect(laser.baud).toBe(baud);
  });

  test.each([
    ['C1 is found at its own rate', { model: 0x41, baud: 460_800 }, 660, 0xa8],
    ['S2 is given a speed in rpm, and no PWM', { model: 0x71, baud: 1_000_000 }, 600, 0xf0],
  ])('an RPLIDAR %s', async (_, quirks, speed, foreignCommand) => {
    const { laser, samples, close } = await open(rplidar, emulateRplidar, quirks);
    await until(() => samples.laser.length > 0);
    expect(laser.speed).toBe(speed);
    await close();
    await until(() => !laser.isScanning && laser.speed === 0);
    expect(laser.requests).not.toContain(foreignCommand);
  });

  test('an RPLIDAR is given 100 ms after each of its last two requests, before its port is free', async () => {
    const { ready, close } = await open(rplidar, emulateRplidar);
    await ready;
    const began = performance.now();
    await close();
    expect(performance.now() - began).toBeGreaterThan(200);
  });

  test('a Hokuyo that cannot light its laser says so', async () => {
    const { ready } = await open(hokuyo, emulateHokuyo, { switchOnStatus: '01' });
    expect(await ready).toMatch(/answers BM with the error 01/);
  });

  test('an RPLIDAR that was left scanning is taken over, and its motor is stopped on closing', async () => {
    const { pty, laser, samples, close } = await open(rplidar, emulateRplidar, { isScanning: true });
    await until(() => pty.received.includes(Buffer.of(0xa5, 0x20)) && samples.laser.length > 0);
    await close();
    await until(() => !laser.isScanning && laser.speed === 0);
  });

  test('an RPLIDAR that reports an error is reset, and then works', async () => {
    const { ready, samples } = await open(rplidar, emulateRplidar, { error: 7 });
    expect(await ready).toMatch(/reports error 7/);
    await until(() => samples.laser.length > 0);
  });
});

describe('a spinning laser', () => {
  const turns = [1, 2, 3, 4].flatMap(ld19Turn).map(encodeLd19Frame);

  test('gives whole turns only', () => {
    const { laser } = playBack(ld19, turns.slice(25));
    expect(laser.map(aheadLeftRight)).toEqual(Array(3).fill([2, 0.5, Infinity]));
  });

  test('that loses the frames around the end of a turn loses only their beams', () => {
    const { laser } = playBack(ld19, turns.toSpliced(78, 4));
    expect(laser.map((scan) => [rangeAt(scan, 10), rangeAt(scan, 90), rangeAt(scan, -10)])).toEqual([
      [Infinity, 0.5, 2],
      [2, 0.5, Infinity],
      [2, 0.5, 2],
    ]);
  });

  test("gives its angles in the robot's frame, however it is mounted", () => {
    const postFor = (mounting) => {
      const [scan] = playBack(ld19, turns, mounting).laser;
      return [30, 90, 120, -60, -90].filter((degrees) => rangeAt(scan, degrees) === 0.5);
    };
    expect(postFor({ facing: '30 deg' })).toEqual([120]);
    expect(postFor({ upsideDown: true })).toEqual([-90]);
    expect(postFor({ upsideDown: true, facing: '30 deg' })).toEqual([-60]);
    expect(playBack(ld19, turns, { x: '12 cm' }).laser[0].at).toEqual({ x: 0.12, y: 0 });
  });
});

describeWithOutsideData('captures of real lasers', () => {
  const read = (path) => readFileSync(join(outsideData, path));

  test.each([
    ['urg_04lx', 0.02, -119.53],
    ['utm_30lx', 0.023, -135],
    ['uxm_30lx_e', 0.1, -95],
  ])('the Hokuyo %s gives its scan', (name, minRange, firstDegrees) => {
    const rows = String(read(`scip/${name}.decoded.csv`))
      .trim()
      .split('\n')
      .slice(1);
    const metres = rows.map((row) => Number(row.split(',')[1]) / 1000);
    const { laser } = playBack(hokuyo, [read(`scip/${name}.sensor.txt`)]);
    expect(laser.map(({ ranges }) => ranges)).toEqual([metres.map((range) => (range < minRange ? Infinity : range))]);
    expect((laser[0].firstAngle * 180) / Math.PI).toBeCloseTo(firstDegrees);
  });

  test('a URG-04LX is known by its steps when the capture begins late and lacks its last line ends', () => {
    const whole = read('scip/urg_04lx.sensor.txt');
    expect(playBack(hokuyo, [whole.subarray(whole.indexOf('GD00') - 9, -2)])).toEqual(playBack(hokuyo, [whole]));
  });

  test.each([
    ['long', 10, 10_436, 32],
    ['short', 10, 531, 1],
    ['stale-prefix', 644, 2181, 6],
  ])("the RPLIDAR's %s capture gives its records and its turns", (name, descriptorAt, records, turns) => {
    const bytes = read(`rplidar/rplidar-${name}.bin`);
    const messages = rplidarDecoder()(bytes);
    const ranges = messages.slice(messages.findIndex(({ type }) => type === 'scanning') + 1).map(({ range }) => range);
    // The very first record is from before the turn, and the last few have no sound ones after them.
    const recorded = Array.from({ length: records }, (_, index) => bytes.readUInt16LE(descriptorAt + 10 + 5 * index));
    expect(recorded.join()).toContain(ranges.map((range) => Math.round(range * 4000)).join());
    expect(ranges.length).toBeGreaterThanOrEqual(records - 6);
    expect(playBack(rplidar, [bytes]).laser).toHaveLength(turns);
  });

  test.each([
    ['scip/utm_30lx.sensor.txt', hokuyo],
    ['rplidar/rplidar-stale-prefix.bin', rplidar],
  ])('%s gives the same scans however it is cut', (path, driver) => {
    const whole = playBack(driver, [read(path)]);
    const isSame = fc.property(
      pieceSizes,
      (sizes) => void expect(playBack(driver, cut(read(path), sizes))).toEqual(whole),
    );
    fc.assert(isSame, { numRuns: 10 });
  });
});
