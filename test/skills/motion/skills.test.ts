import { filter, map } from 'rxjs';
import { toRadians, wrapAngle } from '../../../algorithms/geometry/angles.ts';
import { distanceBetween } from '../../../algorithms/geometry/pose.ts';
import type { Pose, Twist } from '../../../core/values/pose.ts';
import * as skills from '../../../skills/index.ts';
import { robotModelSchema, type Simulated, simulate } from '../../support/simulated.ts';
import { accompany, attempt } from '../../support/skills.ts';

const inYard = (model = 'rover', start: Partial<Pose> = {}) =>
  simulate({ world: 'yard', robots: { robot: { model, start } } });

/** Its odometry is true, so that any error is the controller's. */
function onFloor(base: object, period = 0.02) {
  const devices = {
    base: { kind: 'base', track: 0.22, topSpeed: 0.6, gainError: '2 %', noise: '5 %', lag: 0.1, ...base },
    odometry: { kind: 'odometry', period },
    pose: { kind: 'pose', positionNoise: '5 mm', headingNoise: '0.5 deg', period: Math.max(period, 0.05) },
  };
  const model = robotModelSchema.parse({ version: 1, name: 'm', size: { length: 1, width: 1, height: 1 }, devices });
  return simulate({ robots: { robot: { model } } });
}

const commands = ({ events }: Simulated) =>
  events.flatMap((event) => (event.type === 'command' ? [{ t: event.t, ...(event.command as Required<Twist>) }] : []));

function track(world: Simulated): Pose[] {
  const poses: Pose[] = [];
  world.log.events$.subscribe((event) => event.type === 'sample' && poses.push(world.truth('robot')));
  return poses;
}

/** Puts something between a sensor and the skills. */
function alter(world: Simulated, kind: string, operator) {
  const robot = world.robot('robot');
  robot.fit(kind, { kind, samples$: robot.devices.get(kind)?.samples$?.pipe(operator) });
}

describe.each([
  ['two wheels', {}, 0.02],
  ['mecanum wheels', { wheels: 'omnidirectional' }, 0.02],
  ['a tiny, quick base', { track: 0.04, topSpeed: 1, lag: 0.02 }, 0.02],
  ['a crawler', { track: 0.15, topSpeed: 0.03 }, 0.02],
  ['a large, fast, sluggish base', { track: 1.5, topSpeed: 8, lag: 0.8 }, 0.02],
  ['a large mecanum base', { wheels: 'omnidirectional', track: 1, topSpeed: 3, lag: 0.4 }, 0.02],
  ['sensors at 4 Hz', {}, 0.25],
])('with %s', (_, base, period) => {
  test.each([1.5, -0.4, 0])(
    'a drive of %d m ends at rest within 5 mm, and never overshoots by more',
    async (distance) => {
      const world = onFloor(base, period);
      const poses = track(world);
      expect(await attempt(world, skills.drive, { distance })).toBe('success');
      await world.run(3);
      expect(Math.abs(world.truth('robot').x - distance)).toBeLessThan(0.005);
      expect(Math.abs(world.truth('robot').heading)).toBeLessThan(toRadians(1));
      expect(poses.filter(({ x }) => Math.abs(x) > Math.abs(distance) + 0.005)).toEqual([]);
    },
  );

  test.each([90, -450])('a turn of %d deg goes all the way round, to within 0.5 deg', async (degrees) => {
    const world = onFloor(base, period);
    const poses = track(world);
    expect(await attempt(world, skills.turn, { angle: `${degrees} deg` })).toBe('success');
    await world.run(3);
    const turned = poses.reduce((sum, { heading }) => sum + wrapAngle(heading - sum), 0);
    expect(Math.abs(turned - toRadians(degrees))).toBeLessThan(toRadians(0.5));
  });

  test.each([
    { x: -1.5, y: 0.5, heading: 1 },
    { x: 0, y: 0.1, heading: -3 },
  ])('go-to reaches %j', async (to) => {
    const world = onFloor(base, period);
    expect(await attempt(world, skills.goTo, { to })).toBe('success');
    await world.run(3);
    expect(distanceBetween(world.truth('robot'), to)).toBeLessThan(0.05);
    expect(Math.abs(wrapAngle(world.truth('robot').heading - to.heading))).toBeLessThan(toRadians(3));
  });

  test('waypoints are passed in order', async () => {
    const world = onFloor(base, period);
    const poses = track(world);
    const through = [
      [1, 0],
      [1, 0],
      [2, 0.5],
      [2, -0.5],
      [0.5, -0.5],
    ].map(([x, y]) => ({ x, y }));
    expect(await attempt(world, skills.followWaypoints, { through })).toBe('success');
    const passed = through.map((point) => poses.findIndex((pose) => distanceBetween(pose, point) < 0.17));
    expect(passed).not.toContain(-1);
    expect(passed).toEqual([...passed].sort((a, b) => a - b));
    expect(distanceBetween(world.truth('robot'), through[4])).toBeLessThan(0.05);
  });
});

test('a drive keeps to its pace and its acceleration, and has all but stopped when it ends', async () => {
  const world = inYard();
  await attempt(world, skills.drive, { distance: 2, pace: 0.5, acceleration: 0.4 });
  const sent = commands(world).slice(1);
  expect(Math.max(...sent.map(({ forward }) => forward))).toBeCloseTo(0.5, 6);
  const steps = sent.slice(1).map(({ forward }, index) => Math.abs(forward - sent[index].forward));
  expect(Math.max(...steps)).toBeLessThan(0.4 * 0.02 + 1e-9);
  expect(Math.abs(sent[sent.length - 1].forward)).toBeLessThan(0.005);
});

test('it does not slow for a waypoint on a straight line', async () => {
  const world = inYard();
  await attempt(world, skills.followWaypoints, { through: [{ x: 1, y: 0 }, 'gate'] });
  const midway = commands(world).filter(({ t }) => t > 1 && t < 6);
  expect(Math.min(...midway.map(({ forward }) => forward))).toBeGreaterThan(0.28);
});

test('looking around sweeps both sides, pauses for longer than its patience, and ends as it began', async () => {
  const world = onFloor({});
  const poses = track(world);
  expect(await attempt(world, skills.lookAround, { sweep: 1, pause: 6 })).toBe('success');
  const headings = poses.map(({ heading }) => heading);
  expect([Math.max(...headings), Math.min(...headings), headings.at(-1)]).toEqual(
    [1, -1, 0].map((angle) => expect.closeTo(angle, 1.7)),
  );
  expect(world.queue.now()).toBeGreaterThan(12);
});

test('motors that ignore small commands are nudged to the goal', async () => {
  const world = onFloor({});
  const deadBand = ({ forward = 0, turn = 0 }) =>
    Math.abs(forward) + 0.11 * Math.abs(turn) < 0.02 ? {} : { forward, turn };
  world.robot('robot').devices.get('base')?.slot?.limit({}, deadBand);
  expect(await attempt(world, skills.drive, { distance: 0.5 })).toBe('success');
  expect(await attempt(world, skills.turn, { angle: 1 })).toBe('success');
  expect(world.truth('robot')).toMatchObject({ x: expect.closeTo(0.5, 2), heading: expect.closeTo(1, 1.7) });
});

test('move holds a twist for its time, or for good, and two wheels refuse to go sideways', async () => {
  const world = inYard('omni-rover');
  expect(await attempt(world, skills.move, { sideways: 0.2, for: 2 })).toBe('success');
  await world.run(1);
  expect(world.truth('robot').y).toBeCloseTo(0.4, 1.7);
  expect(await attempt(world, skills.move, { turn: 1 }, 20)).toBe('running');
  expect(await attempt(inYard(), skills.move, { sideways: 0.2 })).toMatch('cannot move sideways');
});

describe('a motion fails with its reason', () => {
  test('when a wall is in the way', async () => {
    const world = inYard();
    expect(await attempt(world, skills.goTo, { to: { x: 5, y: 0 } }, 40)).toMatch(
      /^it has made no progress for 5 s, with 1\.1\d\d m to go$/,
    );
  });

  test('when its sensor falls silent, and the wheels stop', async () => {
    const world = inYard();
    alter(
      world,
      'odometry',
      filter(() => world.queue.now() < 1),
    );
    expect(await attempt(world, skills.drive, { distance: 3 })).toBe('its odometry has been silent for 1 s');
    await world.run(5);
    expect(world.truth('robot').x).toBeLessThan(0.6);
  });

  test('without moving, when its sensor has never spoken or has long stopped', async () => {
    for (const until of [-1, 1]) {
      const world = inYard();
      alter(
        world,
        'pose',
        filter(() => world.queue.now() < until),
      );
      await world.run(10);
      expect(await attempt(world, skills.goTo, { to: 'gate' })).toMatch('its pose has been silent');
      expect(world.truth('robot').x).toBe(0);
    }
  });

  test('when an encoder counts backwards', async () => {
    const world = inYard();
    alter(
      world,
      'odometry',
      map((pose: Pose) => ({ ...pose, x: -pose.x })),
    );
    expect(await attempt(world, skills.drive, { distance: 1 }, 6)).toMatch('no progress');
  });

  test('when a place is misspelt, before it sets off', async () => {
    const world = inYard();
    expect(await attempt(world, skills.followWaypoints, { through: ['gate', 'shedd'] })).toMatch('"shed"');
    expect(commands(world)).toEqual([]);
  });
});

test('a pose that jumps back is no lack of progress', async () => {
  const world = onFloor({});
  alter(
    world,
    'pose',
    map((pose: Pose) => ({ ...pose, x: pose.x - (world.queue.now() > 3 ? 4 : 0) })),
  );
  expect(await attempt(world, skills.goTo, { to: { x: 2, y: 0 } })).toBe('success');
  expect(world.truth('robot').x).toBeCloseTo(6, 1);
});

test('a speed limit slows every motion, and fails none', async () => {
  const world = inYard();
  accompany(world, skills.speedLimit, { pace: '1 cm/s', rate: '3 deg/s' });
  expect(await attempt(world, skills.drive, { distance: 0.2 })).toBe('success');
  expect(await attempt(world, skills.goTo, { to: { x: -0.3, y: 0.2, heading: 0 } })).toBe('success');
  expect(commands(world).filter(({ forward, turn }) => Math.abs(forward) > 0.0101 || Math.abs(turn) > 0.053)).toEqual(
    [],
  );
});

test('a closed bumper stops a drive, which then fails, and lets the robot back away', async () => {
  const world = inYard('rover', { x: 3 });
  accompany(world, skills.stopAtBumper);
  expect(await attempt(world, skills.drive, { distance: 2 })).toMatch('no progress');
  expect(await attempt(world, skills.drive, { distance: -0.5 })).toBe('success');
  expect(world.truth('robot').x).toBeCloseTo(3.35, 1);
});

test('a bumper that does not exist is a fault, and nothing moves', async () => {
  const world = inYard();
  const failures = accompany(world, skills.stopAtBumper, { name: 'bumpr' });
  await attempt(world, skills.move, { forward: 0.2, for: 1 });
  expect(failures).toEqual([expect.stringContaining('Did you mean "bumper"')]);
  expect(world.truth('robot').x).toBe(0);
});

test('dead reckoning counts from its start place, whatever the odometry read before', async () => {
  const world = inYard('rover', { x: -1.5, heading: Math.PI });
  alter(
    world,
    'odometry',
    map(({ x, y, heading }: Pose) => ({ x: 7 - y, y: x, heading: heading + Math.PI / 2 })),
  );
  accompany(world, skills.deadReckoning, { start: 'charger' });
  expect(await attempt(world, skills.goTo, { to: 'bench' })).toBe('success');
  expect(distanceBetween(world.robot('robot').devices.get('pose')?.latest as Pose, { x: -1, y: 1.5 })).toBeLessThan(
    0.025,
  );
  expect(distanceBetween(world.truth('robot'), { x: -1, y: 1.5 })).toBeLessThan(0.2);
});
