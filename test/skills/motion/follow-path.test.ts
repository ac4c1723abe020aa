import fc from 'fast-check';
import { arc, endOf, line, nearestPoint, pathLength, pointAt } from '../../../algorithms/geometry/path.ts';
import { compose, distanceBetween, ORIGIN } from '../../../algorithms/geometry/pose.ts';
import type { Pose } from '../../../core/values/pose.ts';
import { worldSchema } from '../../../sim/world.ts';
import { driveUpTo, followPath } from '../../../skills/index.ts';
import { pathOf } from '../../../skills/motion/follow-path.ts';
import { robotModelSchema, simulate } from '../../support/simulated.ts';
import { attempt } from '../../support/skills.ts';

const FAST = { track: 0.4, topSpeed: 3.2, topAcceleration: 4, lag: 0.05 };

function onFloor(base: object, { start = ORIGIN, world = {} } = {}) {
  const devices = { base: { kind: 'base', ...base }, pose: { kind: 'pose', period: 0.02 } };
  const size = { length: 0.4, width: 0.4, height: 0.3 };
  const model = robotModelSchema.parse({ version: 1, name: 'm', size, devices });
  const run = simulate({ world: worldSchema.parse({ version: 1, ...world }), robots: { robot: { model, start } } });
  const poses: Pose[] = [];
  run.log.events$.subscribe((event) => event.type === 'sample' && poses.push(event.value as Pose));
  const speeds = (): number[] => poses.slice(1).map((pose, index) => distanceBetween(poses[index], pose) / 0.02);
  return { run, poses, speeds };
}

const worstError = (poses: Pose[], legs): number => {
  const path = pathOf(legs, ORIGIN, () => ORIGIN);
  return Math.max(...poses.map((pose) => distanceBetween(nearestPoint(path, pose), pose)));
};

describe('a path', () => {
  const first = line(ORIGIN, { x: 2, y: 0 });

  it('has the length and the end of its lines and arcs', () => {
    const path = [first, arc(endOf(first), 2, -Math.PI / 2)];
    expect(pathLength(path)).toBeCloseTo(2 + Math.PI);
    expect(pointAt(path, 99)).toMatchObject({ x: expect.closeTo(4), y: expect.closeTo(-2), curvature: -0.5 });
  });

  it('gives back the point that a place lies beside, on the lap that is asked for', () => {
    const between = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    const isBeside = (turn: number, along: number, aside: number): void => {
      const path = [first, arc(endOf(first), 1, turn)];
      const beside = compose(pointAt(path, along), { x: 0, y: aside });
      expect(nearestPoint(path, beside, along - 0.3, along + 1).along).toBeCloseTo(along, 5);
    };
    fc.assert(fc.property(fc.constantFrom(-20, 20), between(0, 22), between(-0.4, 0.4), isBeside), { seed: 1 });
  });
});

describe('follow-path', () => {
  const legs = [
    { line: 3 },
    { arc: Math.PI / 2, radius: 1.5 },
    { arc: -Math.PI, radius: 0.4 },
    { to: { x: 4, y: -1 } },
  ];

  it.each([
    ['a fast base', FAST, { pace: 2, acceleration: 2 }],
    ['a slow, noisy base', { track: 0.22, topSpeed: 0.6, gainError: '2 %', noise: '5 %', lag: 0.1 }, { pace: 0.5 }],
    ['sluggish mecanum wheels', { wheels: 'omnidirectional', track: 0.5, topSpeed: 2, lag: 0.3 }, {}],
  ])('keeps %s on lines, arcs and corners, and stops it at the end', async (_, base, inputs) => {
    const { run, poses } = onFloor(base);
    expect(await attempt(run, followPath, { path: legs, heading: 1, ...inputs })).toBe('success');
    expect(worstError(poses, legs)).toBeLessThan(0.04);
    expect(distanceBetween(run.truth('robot'), { x: 4, y: -1 })).toBeLessThan(0.02);
    expect(run.truth('robot').heading).toBeCloseTo(1, 1);
  });

  it('keeps far nearer to an arc than the published PID', async () => {
    const path = legs.slice(0, 2);
    const errors = [];
    for (const controller of ['feed-forward', 'pid']) {
      const { run, poses } = onFloor(FAST);
      expect(await attempt(run, followPath, { path, pace: 2, acceleration: 2, controller })).toBe('success');
      errors.push(worstError(poses, path));
    }
    expect(errors[0]).toBeLessThan(0.01);
    expect(errors[1]).toBeGreaterThan(0.04);
    expect(errors[1]).toBeLessThan(0.2);
  });

  it('reaches its pace on a line, and has slowed before a tight curve', async () => {
    const { run, poses, speeds } = onFloor(FAST);
    const path = [{ line: 6 }, { arc: Math.PI, radius: 1 }];
    await attempt(run, followPath, { path, pace: 3, acceleration: 2, cornering: 1 });
    expect(Math.max(...speeds())).toBeCloseTo(3, 1);
    expect(Math.max(...speeds().filter((_, index) => poses[index].x > 6))).toBeLessThan(1.05);
  });

  it('drives every lap of a circle', async () => {
    const { run, speeds } = onFloor(FAST);
    expect(await attempt(run, followPath, { path: [{ arc: 6 * Math.PI, radius: 0.2 }] })).toBe('success');
    expect(speeds().reduce((sum, speed) => sum + speed * 0.02, 0)).toBeCloseTo(6 * Math.PI * 0.2, 1);
  });

  it('joins a path that it starts beside, behind and facing away from', async () => {
    const { run } = onFloor(FAST, { start: { x: -0.5, y: 0.8, heading: 3 } });
    expect(await attempt(run, followPath, { path: [{ line: 3 }], from: ORIGIN })).toBe('success');
    expect(distanceBetween(run.truth('robot'), { x: 3, y: 0 })).toBeLessThan(0.02);
  });

  it('fails when a wall holds it up', async () => {
    const obstacles = [{ at: { x: 1, y: 0 }, size: { length: 0.2, width: 2, height: 1 } }];
    const { run } = onFloor(FAST, { world: { obstacles } });
    expect(await attempt(run, followPath, { path: [{ line: 3 }], patience: 1 })).toMatch(
      /no progress for 1 s, with 2.3/,
    );
  });

  it('has nothing to do on an empty path, and refuses a leg of no known form', async () => {
    expect(await attempt(onFloor(FAST).run, followPath, { path: [] })).toBe('success');
    expect(await attempt(onFloor(FAST).run, followPath, { path: [{ arc: 1 }] })).toMatch(/arc: 90 deg, radius: 1 m/);
  });
});

it.each([
  ['behind it', { x: -1, y: 1 }],
  ['too near', { x: 0.25, y: 0.05 }],
])('drive-up-to brings a place that is %s to just its reach ahead', async (_, to) => {
  const { run } = onFloor(FAST);
  expect(await attempt(run, driveUpTo, { to, reach: 0.5 })).toBe('success');
  expect(distanceBetween(compose(run.truth('robot'), { x: 0.5, y: 0 }), to)).toBeLessThan(0.02);
});
