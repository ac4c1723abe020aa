import { of } from 'rxjs';
import { pairFor } from '../../../algorithms/estimation/line-snapping.ts';
import { toRadians } from '../../../algorithms/geometry/angles.ts';
import { compose, distanceBetween, ORIGIN } from '../../../algorithms/geometry/pose.ts';
import { canny } from '../../../algorithms/vision/floor/edge-cells.ts';
import { defineSkill } from '../../../core/contracts/define-skill.ts';
import type { Pose } from '../../../core/values/pose.ts';
import { worldSchema } from '../../../sim/world.ts';
import {
  countLines,
  driveUpTo,
  findBlock,
  followPath,
  lineGridPose,
  seeObstacles,
  surveyFloor,
  trackMovers,
} from '../../../skills/index.ts';
import { robotModelSchema, type Simulated, shippedModel, simulate } from '../../support/simulated.ts';
import { accompany, attempt } from '../../support/skills.ts';

const shipped = shippedModel('contest-robot');
/** Half as many pixels each way, because each is slow inside Jest. */
const camera = { ...shipped.devices.camera, width: 160, height: 120, focalLength: 120 };
const model = { ...shipped, devices: { ...shipped.devices, camera } };
const BLOCK = { length: 0.16, width: 0.16, height: 0.16 };
const FIELD = {
  version: 1,
  step: '5 ms',
  light: { dimmest: 0.6, brightest: 1.2, floor: '#2a8246' },
  lines: { from: { x: -4.75, y: -3.9 }, to: { x: 4.75, y: 3.9 } },
};

/** `believed` is the start that the robot is told. */
function onField(
  more: object = {},
  { start = ORIGIN, believed = start, seed = 1, robot = model, method = 'kalman' } = {},
) {
  const world = worldSchema.parse({ ...FIELD, ...more });
  const run = simulate({ world, robots: { robot: { model: robot, start } }, seed });
  return { run, failures: accompany(run, lineGridPose, { start: believed, method }) };
}

const latest = (run: Simulated, sensor: string) => run.robot('robot').devices.get(sensor)?.latest;
const poseError = (run: Simulated): number => distanceBetween(latest(run, 'pose') as Pose, run.truth('robot'));

/** A skill's outputs, or the reason for its failure. */
async function outputsOf(run: Simulated, skill, inputs: object) {
  let outputs: unknown;
  const caller = defineSkill({
    name: 'caller',
    summary: 'Keeps the outputs.',
    run: async (context) => {
      outputs = await context.run(skill, inputs);
    },
  });
  const ending = await attempt(run, caller);
  return outputs ?? ending;
}

describe('the simulated robot', () => {
  it('speeds up at 4 m/s^2 at most, and samples every 5 ms', async () => {
    const { run } = onField();
    const times: number[] = [];
    run.log.events$.subscribe((event) => event.type === 'sample' && event.sensor === 'imu' && times.push(event.t));
    run.simulation.devices('robot').base.actuator?.command({ forward: 3 });
    await run.run(0.5);
    expect(run.truth('robot').x).toBeCloseTo(0.5, 1);
    expect(times[11] - times[10]).toBeCloseTo(0.005, 6);
  });

  it('has passive odometry, which counts nothing while its wheels spin against a wall', async () => {
    const { run } = onField({ obstacles: [{ at: { x: 0.82, y: 0 }, size: { length: 0.2, width: 2, height: 1 } }] });
    run.simulation.devices('robot').base.actuator?.command({ forward: 1 });
    await run.run(1.5);
    expect((latest(run, 'odometry') as Pose).x).toBeCloseTo(0.5, 2);
  });

  it('is refused if its gripper names a lift or a servo that it lacks', () => {
    const gripper = { ...model.devices.gripper, lifts: ['lowr'], flip: { servo: 'flip', arm: 0.2 } };
    const { error } = robotModelSchema.safeParse({ ...model, colour: 'red', devices: { ...model.devices, gripper } });
    expect(error?.issues.map(({ message }) => message).join(' ')).toMatch(/no lift "lowr".*"lower".*no servo "flip"/);
  });
});

describe('line-grid-pose', () => {
  it('pairs the floor sensors as the published table does', () => {
    const sensors = Object.values(model.devices.floor.sensors);
    const table = (axis: 'x' | 'y'): string =>
      Array.from({ length: 12 }, (_, sector) => pairFor(sensors, toRadians(30 * sector + 11), axis))
        .map(([a, b]) => `${a + 1}${b + 1}`)
        .join(' ');
    expect(table('y')).toBe('12 12 23 23 13 13 12 12 23 23 13 13');
    expect(table('x')).toBe('23 13 13 12 12 23 23 13 13 12 12 23');
  });

  it.each([
    ['kalman', 0.03, 0.005],
    ['kalman', 0.2, 0.005],
    ['snapping', 0.2, 0.035],
    ['one-sensor', 0.04, 0.035],
  ])('by %s, recovers from a start that is %s m out on each axis', async (method, off, within) => {
    const start = { x: 0.1, y: 0.2, heading: 0.6 };
    const { run } = onField({}, { start, believed: { ...start, x: 0.1 + off, y: 0.2 - off }, method });
    expect(await attempt(run, followPath, { path: [{ line: 3 }], pace: 2, acceleration: 3 })).toBe('success');
    expect(poseError(run)).toBeLessThan(within);
  });

  it('holds its place while it drives along the edge of a line', async () => {
    const { run } = onField({}, { start: { x: -2, y: 0.015, heading: 0 } });
    await attempt(run, followPath, { path: [{ line: 4 }], pace: 2, acceleration: 3 });
    expect(poseError(run)).toBeLessThan(0.01);
  });

  it('fails when its gyro falls silent, rather than go on with the last heading', async () => {
    const run = simulate({ robots: { robot: { model } } });
    run.robot('robot').fit('imu', { kind: 'imu', samples$: of({ heading: 0 }) });
    const failures = accompany(run, lineGridPose);
    await run.run(0.7);
    expect(failures).toEqual([expect.stringMatching(/gyro has been silent/)]);
  });

  it('keeps the heading that the lines have corrected when it is told only its position', async () => {
    const start = { x: 0.1, y: 0.2, heading: 0.6 };
    const { run } = onField({}, { start, believed: { ...start, heading: 0.62 } });
    await attempt(run, followPath, { path: [{ line: 3 }], pace: 2, acceleration: 3 });
    run.link.send({ from: 'robot', to: 'robot', event: 'set-position', data: { x: 1, y: 1 } });
    await run.run(0.2);
    const heading = expect.closeTo(run.truth('robot').heading, 2);
    expect(latest(run, 'pose')).toMatchObject({ x: expect.closeTo(1, 2), heading });
  });

  it('takes a heading from a message, as it must after a restart', async () => {
    const { run } = onField({}, { start: { x: 1.25, y: 0.25, heading: toRadians(90) }, believed: ORIGIN });
    await run.run(0.1);
    run.link.send({ from: 'robot', to: 'robot', event: 'set-position', data: { x: 1.25, y: 0.25, heading: '90 deg' } });
    await run.run(0.1);
    expect(await attempt(run, followPath, { path: [{ line: 0.6 }], pace: 1 })).toBe('success');
    expect(poseError(run)).toBeLessThan(0.015);
  });

  it('takes a position from a message, and ignores one that is none', async () => {
    const { run, failures } = onField();
    for (const data of [{ x: 1.5, y: '50 cm' }, 'here'])
      run.link.send({ from: 'robot', to: 'robot', event: 'set-position', data });
    await run.run(0.1);
    expect(latest(run, 'pose')).toMatchObject({ x: expect.closeTo(1.5), y: expect.closeTo(0.5) });
    expect(failures).toEqual([]);
  });
});

describe('sight', () => {
  const start = { x: 0.6, y: -0.3, heading: 0.3 };
  const ahead = (x: number, y: number) => {
    const { heading: _, ...at } = compose(start, { x, y });
    return at;
  };
  const block = (at: object, more: object = {}) => ({ at, heading: 0.5, size: BLOCK, colour: 'white', ...more });

  async function surveyed(more: object, options: object = {}) {
    const { run } = onField(more, { start, ...options });
    accompany(run, surveyFloor);
    await run.run(0.05);
    return run;
  }

  it.each([
    ['default', 0.02],
    ['published', 0.1],
  ])('finds a block by the %s detector, to within %s m', async (detector, within) => {
    const run = await surveyed({ items: { block: block(ahead(1.7, -0.3)) } });
    const { at } = await outputsOf(run, findBlock, { side: 0.16, detector });
    expect(distanceBetween(at, run.truth('block'))).toBeLessThan(within);
  });

  it('surveys away the error of a camera that is mounted far off', async () => {
    const robot = { ...model, devices: { ...model.devices, camera: { ...camera, yawError: 0.05 } } };
    const items = { block: block(ahead(2.4, 0.2)) };
    const errors = [];
    for (const seed of [1, 2]) {
      const run = await surveyed({ items }, { robot, seed });
      errors.push(distanceBetween((await outputsOf(run, findBlock, { side: 0.16 })).at, run.truth('block')));
    }
    expect(Math.max(...errors)).toBeLessThan(0.025);
  });

  it('tells a block by its colour, and takes none that stands on a post', async () => {
    const obstacles = [{ at: ahead(1.2, 0.4), size: { length: 0.2, width: 0.2, height: 0.4 }, colour: 'black' }];
    const items = { high: block(ahead(1.2, 0.4), { level: 0.4 }), low: block(ahead(1.5, -0.3), { colour: 'yellow' }) };
    const run = await surveyed({ obstacles, items });
    expect(await outputsOf(run, findBlock, { side: 0.16, within: 0.1 })).toMatch(/seen no block for 0.1 s/);
    const { at } = await outputsOf(run, findBlock, { side: 0.16, colour: 'yellow' });
    expect(distanceBetween(at, run.truth('low'))).toBeLessThan(0.05);
  });

  it.each(['default', 'published'])('places an obstacle within 10 cm by the %s detector', async (detector) => {
    const size = { length: 0.4, width: 0.4, height: 0.6 };
    const run = await surveyed({ obstacles: [{ at: { x: 2.4, y: 0.1 }, size, colour: '#202860' }] });
    accompany(run, seeObstacles, { detector });
    await run.run(0.1);
    const gaps = latest(run, 'obstacles').obstacles.map(
      ({ x, y }) => Math.max(Math.abs(x - 2.4), Math.abs(y - 0.1)) - 0.2,
    );
    expect(gaps.length).toBeGreaterThan(0);
    expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(0.1);
  });

  it('with track-movers, stands short of a robot that is not on its map, and backs only a little', async () => {
    const size = { length: 0.44, width: 0.44, height: 0.6 };
    const run = await surveyed({ obstacles: [{ at: ahead(1.6, 0), heading: 0.3, size, colour: '#202860' }] });
    Object.assign(run.robot('robot'), { size: model.size });
    accompany(run, trackMovers, { rest: 0.3 });
    await run.run(0.1);
    expect(await attempt(run, driveUpTo, { to: ahead(1.6, 0), reach: 2 })).toMatch(/cannot see what moves behind it/);
    expect(distanceBetween(run.truth('robot'), start)).toBeLessThan(0.1);
    expect(await attempt(run, followPath, { path: [{ line: 3 }], pace: 1 })).toMatch(/has given way for 20 s/);
    expect(distanceBetween(run.truth('robot'), ahead(1.6, 0))).toBeGreaterThan(0.5);
  });

  it('takes no line for an obstacle', async () => {
    const run = await surveyed({}, { start: { x: -0.7, y: -0.7, heading: Math.PI / 4 } });
    accompany(run, seeObstacles);
    await run.run(0.1);
    expect(latest(run, 'obstacles')).toEqual({ obstacles: [] });
  });

  it('puts right an error of whole squares by counting the lines to the edge', async () => {
    const walls = [{ through: [-4, 4].map((x) => ({ x, y: -3.8 })), height: 0.2, colour: '#8c4628' }];
    const truly = { x: 0.2, y: -1.3, heading: -1.5 };
    const run = await surveyed({ walls }, { start: truly, believed: { ...truly, y: -0.3 } });
    const fix = { lines: 5, at: { x: expect.closeTo(0.2), y: expect.closeTo(-1.3, 1) } };
    expect(await outputsOf(run, countLines, { edge: -3.75 })).toEqual(fix);
    expect(await outputsOf(run, countLines, { edge: -4, within: 0.1 })).toMatch(/no evenly spaced lines/);
  });

  it('refuses a survey whose points lie in a line', () => {
    const points = [1, 2, 3, 4].map((x) => ({ x, y: 0, u: 160, v: 200 / x }));
    expect(accompany(onField().run, surveyFloor, { points })).toEqual([
      expect.stringMatching(/no three of them in a line/),
    ]);
  });

  it("keeps a weak edge in Canny's way: only where it joins a strong one", () => {
    const edgesOf = (contrastAtTop: number): number => {
      const shade = (u: number, v: number): number => (u < 5 ? 0 : Math.max(12, contrastAtTop - 3 * v));
      const grey = Uint8Array.from({ length: 200 }, (_, at) => shade(at % 10, Math.floor(at / 10)));
      return canny(grey, 10, 30, 90).bits.reduce((sum, bit) => sum + bit);
    };
    expect([edgesOf(40), edgesOf(12)]).toEqual([18, 0]);
  });
});

describe('the referee of a contest', () => {
  /** The robot takes a block from a post and stows it, with or without a partner's jaws round it. */
  async function pointsFor({ partnerAt = 0.42, lasts = 60, stows = true }) {
    const world = worldSchema.parse({
      version: 1,
      obstacles: [{ at: { x: 0, y: 0 }, size: { length: 0.2, width: 0.2, height: 0.1 } }],
      items: { prize: { at: { x: 0, y: 0 }, level: 0.1, size: BLOCK } },
      referee: {
        kind: 'contest',
        team: ['robot', 'partner'],
        lasts,
        scoring: { gold: { blocks: ['prize'], points: 12, together: true, atLeast: 1 } },
      },
    });
    const robots = {
      robot: { model, start: { x: -0.42 } },
      partner: { model, start: { x: partnerAt, heading: Math.PI } },
    };
    const run = simulate({ world, robots });
    const steps = [
      ['partner', 'upper', 0.1, 0],
      ['robot', 'lower', 0.1, 0.2],
      ['robot', 'gripper', true, 0.4],
      ['robot', 'upper', 0.3, 0.6],
      ['robot', 'flipper', stows ? Math.PI : 0, 0.8],
      ['robot', 'gripper', false, 0.4],
    ] as const;
    for (const [robot, device, command, seconds] of steps) {
      run.simulation.devices(robot)[device].actuator?.command(command);
      await run.run(seconds);
    }
    return { ...run.simulation.verdict(), prize: run.truth('prize') };
  }

  it('counts a block that two robots have lifted, and that one has flipped on to its back', async () => {
    const { metrics, failure, prize } = await pointsFor({});
    expect({ metrics, failure }).toEqual({ metrics: { points: 12, gold: 1, collisions: 0 } });
    expect(prize).toMatchObject({ x: expect.closeTo(-0.48), z: expect.closeTo(0.3) });
  });

  it.each([
    ['was lifted alone', { partnerAt: 0.6 }],
    ['was lifted after the whistle', { lasts: 0.5 }],
    ['was put back', { stows: false }],
  ])('does not count one that %s', async (_, how) => {
    expect(await pointsFor(how)).toMatchObject({
      metrics: { points: 0 },
      failure: expect.stringMatching(/has 0 gold/),
    });
  });
});
