import { join } from 'node:path';
import * as logs from '../../bench/support/laser-logs.js';
import { accuracy, kidnapped, localise, mapOf, part, scanOf, travelToFind } from '../../bench/support/localisation.js';
import { Beams } from '../../dist/modules/algorithms/geometry/beams.js';
import { rectangle } from '../../dist/modules/algorithms/geometry/polygon.js';
import { atOnce } from '../../dist/modules/algorithms/in-steps.js';
import { Localiser } from '../../dist/modules/algorithms/localisation/localiser.js';
import { MapMatcher } from '../../dist/modules/algorithms/localisation/map-matcher.js';
import { closeLoops } from '../../dist/modules/algorithms/mapping/loop-closure.js';
import { readRosMapFile } from '../../language/maps/ros-map.ts';
import { describeWithOutsideData, outsideData } from '../support/outside-data.ts';

test('a passer-by does not pass for a door frame in a bare corridor, on a coarse and turned map', () => {
  const log = part(logs.simulateLog('corridors', { seed: 3, stride: 0.5, range: 8 }), 0, 50);
  const { p95, lost } = accuracy(
    log,
    localise(log, mapOf(log.walls, { resolution: 0.1, turn: 0.5 }), log.reference[0]),
  );
  expect(p95).toBeLessThan(0.25);
  expect(lost).toBe(0);
});

test('a covered lidar loses the pose, and uncovering it gives the pose back at once', () => {
  const log = part(logs.simulateLog('corridors', { seed: 3, stride: 0.5 }), 0, 8);
  const scans = log.scans.map((scan, index) =>
    index === 8 || index === 9 ? { ...scan, ranges: scan.ranges.map(() => Infinity) } : scan,
  );
  const results = localise({ ...log, scans }, mapOf([...log.walls, ...log.clutter]), log.reference[0]);
  expect(results.flatMap(({ lost }, index) => (lost ? index : []))).toEqual([8, 9]);
});

test('closing a loop takes out the drift of a tracked path', () => {
  const log = logs.simulateLog('corridors', { seed: 3, stride: 0.5, slip: 0.15 });
  const drifted = log.scans.map(({ odometry }) => odometry);
  const { poses } = closeLoops(
    log.scans.map(({ ranges }) => scanOf(log, ranges)),
    drifted,
  );
  const end = log.reference.at(-1);
  // The loop closes in a bare corridor, which shows the drift only across it.
  expect(Math.abs(drifted[end.index].y - end.y)).toBeGreaterThan(0.25);
  expect(Math.abs(poses[end.index].y - end.y)).toBeLessThan(0.1);
});

describeWithOutsideData('the real CSAIL log', () => {
  let [log, map] = [];
  beforeAll(() => {
    log = logs.readCsail(join(outsideData, 'laser'));
    map = new MapMatcher(readRosMapFile(join(outsideData, 'laser/csail-map.yaml')));
  });

  test('is tracked to 3 cm, past a railing that the lidar sees through', () => {
    const some = part(log, 60, 90);
    const { median, p95, turn95, lost } = accuracy(some, localise(some, map, some.reference[0]));
    expect([median < 0.03, p95 < 0.1, turn95 < 2, lost]).toEqual([true, true, true, 0]);
  });

  test('is lost at once after a kidnap, and found within 6 m', () => {
    const [before, after] = [part(log, 20, 23), part(log, 250, 255)];
    const results = localise(kidnapped(before, after), map, before.reference[0]).slice(before.scans.length);
    expect(results[0].lost).toBe(true);
    expect(travelToFind(after, results)).toBeLessThan(6);
  });

  test('is searched for in many steps, and is known to be lost before the first pause', () => {
    const localiser = new Localiser(map, { pose: log.reference[20] });
    const stepsAt = (at) => {
      const { ranges, odometry } = log.scans[log.reference[at].index];
      return localiser.update(scanOf(log, ranges), odometry);
    };
    expect([...stepsAt(20)].length).toBeLessThan(3);
    expect(localiser.isLost).toBe(false);
    const search = stepsAt(250);
    search.next();
    expect(localiser.isLost).toBe(true);
    expect([...search].length).toBeGreaterThan(5);
  });

  test('is not trusted on the wrong map', () => {
    expect(localise(part(logs.mirrored(log), 20, 23), map).filter(({ lost }) => !lost)).toEqual([]);
  });
});

test('a pose that a moved cabinet has misled is mended, and not lost, as racks come into view', () => {
  const box = (x, y, length, width) => rectangle({ x, y, heading: 0 }, length, width);
  const fixed = [box(10, -1.5, 40, 0.1), ...[9, 12, 15].map((x) => box(x, 1.5, 1, 3))];
  const localiser = new Localiser(mapOf([...fixed, box(1, -1, 1, 1)]), { pose: { x: -1.6, y: -0.25, heading: 0 } });
  const crowd = [3, 4, 5, 6, 7].flatMap((x) => [box(x, 0.8 + (x % 2), 0.3, 0.8), box(x + 0.5, 3, 0.3, 0.8)]);
  const beams = new Beams(-Math.PI * 0.75, Math.PI / 180, 271);
  const results = Array.from({ length: 100 }, (_, step) => {
    const truth = { x: step / 10 - 2, y: -0.25, heading: 0 };
    const ranges = beams
      .cast(truth, [...fixed, ...crowd, box(0.3, -1, 1, 1)])
      .map((range) => (range > 6 ? Infinity : range));
    const scan = { ranges, firstAngle: -Math.PI * 0.75, angleStep: Math.PI / 180, minRange: 0, maxRange: 6 };
    const { pose, lost } = atOnce(localiser.update(scan, truth));
    return { lost, error: Math.abs(pose.x - truth.x) };
  });
  expect(results[0].error).toBeGreaterThan(0.6);
  expect(results.at(-1).error).toBeLessThan(0.05);
  expect(results.filter(({ lost }) => lost)).toEqual([]);
});

test('of two places that look alike, it takes the one that it has driven to since a glitch lost it', () => {
  const box = (x, y, length, width) => rectangle({ x, y, heading: 0 }, length, width);
  const walls = [box(0, 3, 12, 0.1), box(0, -3, 12, 0.1), box(6, 0, 0.1, 6), box(-6, 0, 0.1, 6), box(0, 0, 4, 1)];
  const localiser = new Localiser(mapOf(walls), { pose: { x: -4, y: -1.8, heading: 0 } });
  const beams = new Beams(-Math.PI * 0.75, Math.PI / 90, 136);
  const results = Array.from({ length: 30 }, (_, step) => {
    const truth = { x: step / 5 - 4, y: -1.8, heading: 0 };
    const ranges = beams.cast(truth, walls).map((range) => (step === 5 ? range * 1.3 : range));
    const scan = { ranges, firstAngle: -Math.PI * 0.75, angleStep: Math.PI / 90, minRange: 0, maxRange: 20 };
    return atOnce(localiser.update(scan, truth));
  });
  expect(results[5].lost).toBe(true);
  expect(results.at(-1)).toMatchObject({
    lost: false,
    pose: { x: expect.closeTo(1.8, 1), y: expect.closeTo(-1.8, 1) },
  });
});
