import fc from 'fast-check';
import { penetration, rectangle } from '../../algorithms/geometry/polygon.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import { fixedSolids } from '../../sim/layout.ts';
import { simulate } from '../support/simulated.ts';
import { actuator, altered, collect, deviation, flawless, hold, latest, mean, notes, worldWith } from './by-hand.ts';

const wallAhead = worldWith({
  walls: [
    {
      through: [
        { x: 1, y: -5 },
        { x: 1, y: 5 },
      ],
      thickness: '2 mm',
    },
  ],
});

describe('a base', () => {
  test('follows the arc that it is told to', async () => {
    const run = simulate({ robots: { rover: { model: flawless('rover') } } });
    await hold(run, 'rover', 'base', { forward: 0.25, turn: 0.5 }, 2);
    expect(distanceBetween(run.truth('rover'), { x: 0.5 * Math.sin(1), y: 0.5 * (1 - Math.cos(1)) })).toBeCloseTo(0, 9);
    expect(run.truth('rover').heading).toBeCloseTo(1, 9);
  });

  test('slows a command that a wheel cannot follow, and keeps its curve', async () => {
    const run = simulate({ robots: { rover: { model: flawless('rover') } } });
    await hold(run, 'rover', 'base', { forward: 5, turn: 5 }, 1);
    expect(run.truth('rover').heading).toBeCloseTo(0.6 / 1.11, 9);
    expect(distanceBetween(run.truth('rover'), { x: 0, y: 1 })).toBeCloseTo(1, 9);
  });

  test('turns no faster than its top turn rate', async () => {
    const run = simulate({ robots: { rover: { model: flawless('rover') } } });
    await hold(run, 'rover', 'base', { turn: -50 }, 0.5);
    expect(run.truth('rover').heading).toBeCloseTo(-Math.PI / 2, 9);
  });

  test('goes sideways on mecanum wheels, and refuses to on two', async () => {
    const run = simulate({
      robots: { omni: { model: flawless('omni-rover') }, two: { model: 'rover', start: { x: 5 } } },
    });
    await hold(run, 'omni', 'base', { forward: 0.1, sideways: 0.2 }, 2);
    expect(run.truth('omni')).toMatchObject({ x: expect.closeTo(0.2, 9), y: expect.closeTo(0.4, 9) });
    expect(() => actuator(run, 'two', 'base').command({ sideways: 0.1 })).toThrow('two has differential wheels');
  });

  test('lags by its time constant, coasts as far when stopped, and then stands quite still', async () => {
    const run = simulate({ robots: { rover: { model: flawless('rover', { base: { lag: 0.1 } }) } } });
    await hold(run, 'rover', 'base', { forward: 0.5 }, 2);
    expect(run.truth('rover').x).toBeCloseTo(0.5 * (2 - 0.1), 2);
    await run.run(2);
    const rest = run.truth('rover');
    expect(rest.x).toBeCloseTo(1, 5);
    await run.run(1);
    expect(run.truth('rover')).toEqual(rest);
  });

  test("gives each of the scout's tracks 5% white noise", async () => {
    const run = simulate({ robots: { scout: { model: 'tracked-scout' } } });
    await hold(run, 'scout', 'base', { forward: 0.2 }, 2);
    actuator(run, 'scout', 'base').command({ forward: 0.2 });
    const strides: number[] = [];
    for (let step = 0; step < 2000; step++) {
      const before = run.truth('scout');
      await run.run(0.01);
      strides.push(distanceBetween(before, run.truth('scout')) / 0.002);
    }
    expect(deviation(strides) * Math.SQRT2).toBeCloseTo(0.05, 2);
  });

  test("draws each track's gain afresh for each trial, within 0.5%", async () => {
    const gains: number[] = [];
    for (let seed = 0; seed < 100; seed++) {
      const run = simulate({
        robots: { scout: { model: altered('tracked-scout', { base: { noise: 0, lag: 0 } }) } },
        seed,
      });
      await hold(run, 'scout', 'base', { forward: 0.1 }, 0.1);
      const { x, heading } = run.truth('scout');
      gains.push((x + heading * 0.075) / 0.01 - 1);
    }
    expect(Math.max(...gains.map(Math.abs))).toBeLessThanOrEqual(0.005);
    expect(deviation(gains)).toBeCloseTo(0.005 / Math.sqrt(3), 3);
  });
});

describe('odometry and pose', () => {
  test('odometry counts from zero and drifts, while the pose stays true within its noise', async () => {
    const run = simulate({ robots: { rover: { model: 'rover', start: { x: 3, y: 4, heading: 1 } } } });
    const poses = collect<Pose>(run, 'rover', 'pose');
    await run.run(30);
    expect(latest(run, 'rover', 'odometry')).toEqual({ x: 0, y: 0, heading: 0 });
    expect(poses).toHaveLength(601);
    expect(mean(poses.map(({ sample }) => sample.y))).toBeCloseTo(4, 2);
    expect(deviation(poses.map(({ sample }) => sample.x))).toBeCloseTo(0.005, 3);

    await hold(run, 'rover', 'base', { forward: 0.5 }, 4);
    const truly = distanceBetween(run.truth('rover'), { x: 3, y: 4 });
    const error = Math.abs(distanceBetween(latest(run, 'rover', 'odometry'), { x: 0, y: 0 }) / truly - 1);
    expect(error).toBeGreaterThan(1e-5);
    expect(error).toBeLessThan(0.015);
  });

  test('perfect encoders agree with the truth on either kind of wheels', async () => {
    for (const [name, sideways] of [
      ['rover', 0],
      ['omni-rover', 0.1],
    ] as const) {
      const run = simulate({ robots: { it: { model: altered(name, { odometry: { radiusError: 0, slip: 0 } }) } } });
      await hold(run, 'it', 'base', { forward: 0.2, sideways, turn: 0.4 }, 3);
      expect(distanceBetween(latest(run, 'it', 'odometry'), run.truth('it'))).toBeCloseTo(0, 9);
    }
  });
});

describe('collisions', () => {
  test('a wall stops a robot and closes its bumper, while its encoders count on', async () => {
    const run = simulate({ world: wallAhead, robots: { rover: { model: flawless('rover') } } });
    const bumper = collect<{ bumper: boolean }>(run, 'rover', 'switches');
    await hold(run, 'rover', 'base', { forward: 0.5 }, 4);
    expect(run.truth('rover').x).toBeCloseTo(0.849, 5);
    expect(latest<Pose>(run, 'rover', 'odometry').x).toBeGreaterThan(1.9);
    await hold(run, 'rover', 'base', { forward: -0.5 }, 1);
    expect(bumper.map(({ sample }) => sample.bumper)).toEqual([false, true, false]);
    expect(notes(run)).toEqual(['rover has run into a wall']);
    expect(run.simulation.verdict().metrics).toEqual({ collisions: 1 });
  });

  test('not even 100 m/s gets through a thin wall', async () => {
    const run = simulate({
      world: wallAhead,
      robots: { rover: { model: flawless('rover', { base: { topSpeed: 100 } }) } },
    });
    await hold(run, 'rover', 'base', { forward: 100 }, 0.1);
    expect(run.truth('rover').x).toBeCloseTo(0.849, 5);
  });

  test('a robot stops at another, and does not push it', async () => {
    const run = simulate({ robots: { a: { model: flawless('rover') }, b: { model: 'rover', start: { x: 1 } } } });
    await hold(run, 'a', 'base', { forward: 0.5 }, 3);
    expect([run.truth('a').x, run.truth('b').x]).toEqual([expect.closeTo(0.7, 5), 1]);
  });

  test("a wall stops the carrier's lowered platform", async () => {
    const run = simulate({ world: wallAhead, robots: { mother: { model: flawless('carrier') } } });
    await hold(run, 'mother', 'base', { forward: 0.5 }, 2);
    expect(run.truth('mother').x).toBeCloseTo(0.999 - 0.575, 5);
  });

  test('however two robots drive in a tight pen, nothing ever overlaps', async () => {
    const through = [
      { x: -0.5, y: -0.5 },
      { x: 1, y: -0.4 },
      { x: 0.9, y: 0.5 },
      { x: -0.4, y: 0.4 },
    ];
    const world = worldWith({ walls: [{ through, closed: true, thickness: '1 cm' }] });
    const walls = fixedSolids(world).map(({ outline }) => outline);
    const twist = fc.record({ forward: fc.integer({ min: -1, max: 1 }), turn: fc.integer({ min: -3, max: 3 }) });
    const property = fc.asyncProperty(fc.array(fc.tuple(twist, twist), { minLength: 8 }), async (moves) => {
      const run = simulate({ world, robots: { a: { model: 'rover' }, b: { model: 'rover', start: { x: 0.5 } } } });
      for (const [forA, forB] of moves) {
        actuator(run, 'b', 'base').command(forB);
        await hold(run, 'a', 'base', forA, 0.7);
        const a = rectangle(run.truth('a'), 0.3, 0.26);
        const b = rectangle(run.truth('b'), 0.3, 0.26);
        expect([...walls, b].filter((other) => penetration(a, other))).toEqual([]);
        expect(walls.filter((wall) => penetration(b, wall))).toEqual([]);
      }
    });
    await fc.assert(property, { numRuns: 20 });
  });
});
