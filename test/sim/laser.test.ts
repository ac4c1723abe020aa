import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { returnsOf } from '../../algorithms/scan-matching/scan.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { laserLocalisation } from '../../skills/index.ts';
import { shippedWorld, simulate } from '../support/simulated.ts';
import { accompany } from '../support/skills.ts';
import { rowsOf, tracedRun } from '../support/traced-run.ts';
import { actuator, altered, collect, deviation, hold, latest, mean, worldWith } from './by-hand.ts';

const MODEL = 'wheeled-manipulator';
const wallAt = (x: number, height = 1) => ({
  through: [
    { x: x + 0.05, y: -9 },
    { x: x + 0.05, y: 9 },
  ],
  height,
});
const ahead = ({ ranges }: Scan): number => ranges[333] as number;

describe('a simulated laser', () => {
  test('has the nominal beams, rate, range, noise and dropouts', async () => {
    const run = simulate({ world: worldWith({ walls: [wallAt(2.09)] }), robots: { robot: { model: MODEL } } });
    const samples = collect<Scan>(run, 'robot', 'laser');
    await run.run(1.95);
    expect(samples).toHaveLength(20);
    const { ranges, firstAngle, angleStep } = samples[0].sample;
    expect([ranges.length, angleStep]).toEqual([667, expect.closeTo((0.36 * Math.PI) / 180, 9)]);
    const exact = ranges.map((_, beam) => 2 / Math.cos(firstAngle + beam * angleStep));
    const readings = samples.flatMap(({ sample }) =>
      sample.ranges.map((range, beam) => ({ range, exact: exact[beam] })),
    );
    expect(readings.filter(({ range, exact }) => (exact < 0 || exact > 4) && range !== Infinity)).toEqual([]);
    const near = readings.filter(({ exact }) => exact > 0 && exact < 3.9);
    const errors = near.map(({ range, exact }) => range - exact).filter(Number.isFinite);
    expect(mean(errors)).toBeCloseTo(0, 3);
    expect(deviation(errors)).toBeCloseTo(0.01, 3);
    expect(1 - errors.length / near.length).toBeCloseTo(0.01, 2);
  });

  test('sees another robot where it stood at the time, and looks over what is lower', async () => {
    const model = altered(MODEL, { laser: { noise: 0, dropouts: 0 } });
    const robots = { robot: { model }, other: { model: MODEL, start: { x: 1 } } };
    const run = simulate({ world: worldWith({ walls: [wallAt(0.4, 0.1)] }), robots });
    const samples = collect<Scan>(run, 'robot', 'laser');
    await hold(run, 'other', 'base', { forward: 0.5 }, 1.001);
    const gaps = [1, run.truth('other').x].map((x) => expect.closeTo(x - 0.115 - 0.09, 2));
    expect([ahead(samples[0].sample), ahead(samples[10].sample)]).toEqual(gaps);
  });

  test('all the way round has no beam twice, and no gap behind', async () => {
    const model = altered(MODEL, {
      laser: { noise: 0, dropouts: 0, sweep: 2 * Math.PI, step: Math.PI / 180, facing: 1 },
    });
    const run = simulate({ world: worldWith({ walls: [wallAt(-1.1)] }), robots: { robot: { model } } });
    await run.run(0.01);
    const scan = latest<Scan>(run, 'robot', 'laser');
    expect(scan.ranges).toHaveLength(360);
    // 2 * acos(1.09 / 4) is 148.4 deg.
    expect(returnsOf(scan).filter(({ x }) => Math.abs(x + 1) < 0.001)).toHaveLength(148);
  });

  test('on standby puts nothing on the log until it is read', async () => {
    const run = simulate({ world: worldWith({ walls: [wallAt(2.25)] }), robots: { mother: { model: 'carrier' } } });
    const times: number[] = [];
    run.log.events$.subscribe((event) => event.type === 'sample' && event.sensor === 'laser' && times.push(event.t));
    await run.run(0.95);
    expect(latest(run, 'mother', 'laser')).toBeUndefined();
    await run.run(0.1);
    expect(times).toEqual([expect.closeTo(1)]);
    expect(ahead(latest(run, 'mother', 'laser'))).toBeCloseTo(2, 1);
  });
});

describe('laser-localisation', () => {
  const boxes = { ...shippedWorld('boxes'), referee: undefined };
  const errorIn = (run) => distanceBetween(latest<Pose>(run, 'robot', 'pose'), run.truth('robot'));

  test("follows a ride on its mother's platform, which its encoders miss", async () => {
    const start = { x: 0.45, y: 0 };
    const run = simulate({ world: boxes, robots: { mother: { model: 'carrier' }, robot: { model: MODEL, start } } });
    accompany(run, laserLocalisation, { start });
    await hold(run, 'mother', 'base', { forward: 0.2, turn: -0.05 }, 2);
    await run.run(0.7);
    expect(distanceBetween(start, run.truth('robot'))).toBeGreaterThan(0.35);
    expect(errorIn(run)).toBeLessThan(0.02);
  });

  test('is not dragged along by a robot that creeps off right in front of it', async () => {
    const run = simulate({
      world: boxes,
      robots: { mother: { model: 'carrier', start: { x: 0.5 } }, robot: { model: MODEL } },
    });
    accompany(run, laserLocalisation);
    await hold(run, 'mother', 'base', { forward: 0.1 }, 3);
    expect(errorIn(run)).toBeLessThan(0.02);
  });

  test('goes by its encoders where there is nothing to see', async () => {
    const run = simulate({ robots: { robot: { model: MODEL } } });
    accompany(run, laserLocalisation);
    await hold(run, 'robot', 'base', { forward: 0.3, turn: 0.3 }, 1);
    const { x, y } = latest<Pose>(run, 'robot', 'odometry');
    expect(latest(run, 'robot', 'pose')).toMatchObject({ x: expect.closeTo(x, 6), y: expect.closeTo(y, 6) });
  });

  test('fails when its laser falls silent', async () => {
    const run = simulate({ robots: { robot: { model: altered(MODEL, { laser: { period: 60 } }) } } });
    const failures = accompany(run, laserLocalisation);
    actuator(run, 'robot', 'base').command({ forward: 0.1 });
    await run.run(2.1);
    expect(failures).toEqual([expect.stringContaining('its laser has been silent for 2 s')]);
  });
});

describe('patrol', () => {
  const gapAtEnd = (run) => distanceBetween(rowsOf(run, 'manipulator').at(-1), { x: 0, y: 0 });

  test("drives the thesis's loop and ends at home, which encoders alone do not", async () => {
    const [fused, counted] = await Promise.all([tracedRun('patrol', 7), tracedRun('patrol', 7, 'using=encoders')]);
    const rows = rowsOf(fused, 'manipulator');
    for (const [x, y] of [
      [4, 0],
      [4.3, 0.3],
      [4.7, 0.7],
      [4.7, 1.4],
      [0.25, 1.4],
    ])
      expect(Math.min(...rows.map((row) => distanceBetween(row, { x, y })))).toBeLessThan(0.06);
    expect(fused.result).toMatchObject({ status: 'success', metrics: { collisions: 0 } });
    expect(fused.result.metrics.poseError).toBeLessThan(0.01);
    expect(gapAtEnd(fused)).toBeLessThan(0.02);
    expect(gapAtEnd(counted)).toBeGreaterThan(0.05);
    expect(counted.result).toMatchObject({ status: 'failure', reason: expect.stringContaining('referee') });
  }, 120_000);
});
