import { compose, distanceBetween, relativeTo } from '../../../algorithms/geometry/pose.ts';
import { findTailMarker } from '../../../algorithms/vision/tail-marker.ts';
import { locateUpright, projectionOf } from '../../../algorithms/vision/upright-pose.ts';
import { Handover } from '../../../core/kernel/handover.ts';
import { runTask } from '../../../core/kernel/task.ts';
import { mapValues } from '../../../core/values/plain-data.ts';
import { comeAlongside, findLeader, followLeader, lead } from '../../../skills/index.ts';
import { altered, hold, latest, notes, worldWith } from '../../sim/by-hand.ts';
import { shippedModel, simulate } from '../../support/simulated.ts';
import { attempt } from '../../support/skills.ts';

const M = [
  [656.2169, 334.3076, 88.7071],
  [14.1279, 374.0106, -600.5803],
  [-0.0183, 0.9787, 0.2043],
];
const DEGREE = Math.PI / 180;

/** The follower is called `robot`. The leader stands at the origin, without the laser that it does not need here. */
function pair(start, { world = {}, scout = shippedModel('tracked-scout'), hiddenErrors = false } = {}) {
  const leader = shippedModel('wheeled-manipulator');
  delete leader.devices.laser;
  delete leader.errors;
  const light = { dimmest: 0.6, brightest: 0.6 };
  const robots = { leader: { model: leader }, robot: { model: scout, start } };
  return simulate({ world: worldWith({ light, link: { delay: 0.03, loss: 0.02 }, ...world }), robots, hiddenErrors });
}

/** Starts a task that goes on beside the test, and gives its subscription and its failure, if any. */
function begin(world, robot, task, inputs) {
  const scope = { robot: world.robot(robot), path: task.name, handover: new Handover(world.queue), tasks: new Map() };
  const failures = [];
  return {
    failures,
    running: runTask(task, scope, inputs).subscribe({ error: ({ reason }) => failures.push(reason) }),
  };
}

function convoy(inputs = {}, options = {}) {
  const world = pair({ x: -0.3 }, options);
  const leading = begin(world, 'leader', lead, { follower: 'robot' });
  return { world, leading, following: begin(world, 'robot', followLeader, { leader: 'leader', ...inputs }) };
}

const drive = (world, twist, seconds) => hold(world, 'leader', 'base', twist, seconds);

describe('the pose without iteration', () => {
  it('gives the depths, the centre and the yaw of the test vector', () => {
    const [a, b] = [
      { u: 332.609, v: 204.356 },
      { u: 442.677, v: 217.786 },
    ];
    const [c, d] = [
      { u: 442.883, v: 294.627 },
      { u: 329.987, v: 285.517 },
    ];
    const near = (value) => expect.closeTo(value, 2);
    expect(locateUpright({ a, b, c, d }, M, 3.7)).toEqual({
      ...{ x: near(30), y: near(-2), z: near(6), heading: expect.closeTo(20 * DEGREE, 3) },
      depths: { a: near(30.039), b: near(31.817), c: near(31.061), d: near(29.283) },
    });
  });

  it('is off by under 0.5% in range when the leader rocks by 5 deg', () => {
    const lean = 5 * DEGREE;
    const corner = (right, up) => {
      const point = [right, 30 + up * Math.sin(lean), 6 + up * Math.cos(lean)];
      const [u, v, depth] = M.map((row) => row.reduce((sum, value, axis) => sum + value * point[axis], 0));
      return { u: u / depth, v: v / depth };
    };
    const corners = { a: corner(-2.8, 1.85), b: corner(2.8, 1.85), c: corner(2.8, -1.85), d: corner(-2.8, -1.85) };
    expect(Math.abs(locateUpright(corners, M, 3.7).x / 30 - 1)).toBeLessThan(0.005);
  });

  it('gives nothing for corners that coincide, or that are upside down', () => {
    const [top, bottom] = [(u) => ({ u, v: 200 }), (u) => ({ u, v: 280 })];
    expect(locateUpright({ a: top(1), b: top(1), c: top(1), d: top(1) }, M, 3.7)).toBeUndefined();
    expect(locateUpright({ a: bottom(300), b: bottom(400), c: top(400), d: top(300) }, M, 3.7)).toBeUndefined();
  });
});

describe('the corner detector', () => {
  async function frameFrom(lens, world = {}) {
    const start = compose(lens, { x: -0.08, y: 0 });
    const run = pair(start, { world, scout: altered('tracked-scout', { camera: { yawError: 0 } }) });
    await run.run(0.14);
    return latest(run, 'robot', 'camera');
  }

  it.each([
    [0.1, 0, 0.5],
    [0.13, 45, 0.5],
    [0.3, -55, 1],
    [0.6, 20, 3],
    [1.2, 0, 15],
  ])('places a dim, noisy marker from %f m and %d deg off its normal', async (range, off, degrees) => {
    const marker = { x: -0.115, y: 0, heading: 0 };
    const lens = compose({ ...marker, heading: off * DEGREE }, { x: -range, y: 0, heading: 0.08 });
    const { camera } = shippedModel('tracked-scout').devices;
    const seen = locateUpright(findTailMarker(await frameFrom(lens)), projectionOf(camera), 0.037);
    const truth = relativeTo(lens, marker);
    expect(distanceBetween(seen, truth)).toBeLessThan(0.01 * range);
    expect(Math.abs(seen.heading - truth.heading)).toBeLessThan(degrees * DEGREE);
  });

  it('finds nothing when a corner is out of the picture, or in a red patch that green frames all round', async () => {
    expect(findTailMarker(await frameFrom({ x: -0.3, y: 0, heading: 20 * DEGREE }))).toBeUndefined();
    const colours = [0, 1, 2].map((row) => ['green', row === 1 ? 'red' : 'green', 'green']);
    const patches = [{ at: { x: -1, z: 0.2 }, width: 0.168, height: 0.111, colours }];
    expect(findTailMarker(await frameFrom({ x: -0.7, y: 0, heading: Math.PI }, { patches }))).toBeUndefined();
  });
});

describe('follow-leader', () => {
  it('keeps to the trail round a corner that the leader takes on the spot, and stops one spacing behind it', async () => {
    const { world, following } = convoy();
    await drive(world, { forward: 0.15 }, 2);
    await drive(world, { turn: 1 }, Math.PI / 2);
    await drive(world, { forward: 0.15 }, 4);
    await world.run(2);
    expect([following.failures, notes(world)]).toEqual([[], []]);
    const { x, y } = relativeTo(world.truth('leader'), world.truth('robot'));
    expect(Math.abs(y)).toBeLessThan(0.01);
    // It learns of an abrupt stop 0.2 s late, and does not reverse.
    expect(Math.abs(x + 0.3)).toBeLessThan(0.035);
  });

  it('as published, stops and only pans once a corner is missing, and then gives up', async () => {
    const { world, following } = convoy({ controller: 'published', patience: 2 });
    await drive(world, { turn: 1.5 }, 1.2);
    const before = world.truth('robot');
    await drive(world, { forward: 0.02 }, 2.5);
    expect(distanceBetween(before, world.truth('robot'))).toBeLessThan(0.002);
    expect(following.failures).toEqual(["it has not seen the leader's marker for 2 s"]);
  });

  it('stands still within a second of the last word from its leader, and then gives up', async () => {
    const { world, leading, following } = convoy({ patience: 2 });
    await drive(world, { forward: 0.1 }, 1.5);
    leading.running.unsubscribe();
    await drive(world, { forward: 0.1 }, 1);
    const before = world.truth('robot');
    await drive(world, { forward: 0.1 }, 1.2);
    expect(distanceBetween(before, world.truth('robot'))).toBeLessThan(0.002);
    expect(following.failures).toEqual(['it has not heard leader for 2 s']);
  });

  it('pans in search of a marker to its side, and centres the camera when it is halted', async () => {
    const world = pair({ x: -0.45, heading: 50 * DEGREE });
    begin(world, 'leader', lead, { follower: 'robot' });
    const { running } = begin(world, 'robot', followLeader, { leader: 'leader', spacing: 0.6 });
    await world.run(3.5);
    expect(world.simulation.outputs('robot').pan).toBeLessThan(-50 * DEGREE);
    running.unsubscribe();
    await world.run(0.4);
    expect(world.simulation.outputs('robot').pan).toBe(0);
  });

  it("has a referee that fails a follower which is off the leader's path, or is left behind", async () => {
    const referee = { kind: 'following', leader: 'leader', follower: 'robot' };
    const world = pair({ x: -0.3, y: 0.05 }, { world: { referee } });
    world.simulation.devices('robot').base.actuator.command({ forward: 0.3 });
    await drive(world, { forward: 0.3 }, 2);
    expect(world.simulation.verdict().failure).toMatch(/^robot was [45]\.\d\d cm off leader's path on average$/);
    world.simulation.devices('robot').base.actuator.stop('release');
    await drive(world, { forward: 0.5 }, 2);
    expect(world.fouls).toEqual(['robot fell more than 1 m behind leader']);
  });
});

test('a scout finds a leader behind it, and comes alongside on the right without touching', async () => {
  const world = pair({ x: -0.36, y: 0.02, heading: -1.2 });
  expect(await attempt(world, findLeader, {}, 15)).toBe('success');
  expect(await attempt(world, comeAlongside, { left: -0.15, pace: 0.15 }, 30)).toBe('success');
  expect(distanceBetween(world.truth('robot'), { x: -0.26, y: -0.15 })).toBeLessThan(0.012);
  expect(notes(world)).toEqual([]);
});

test('slow tracks that stand, a rolled camera and a stop too near do not keep a scout from coming alongside', async () => {
  const scout = shippedModel('tracked-scout');
  const worst = { 'base.deadBand.left': 0.015, 'base.deadBand.right': 0.01, 'base.speed': -0.15, 'camera.roll': 0.035 };
  scout.errors = mapValues(worst, (error) => [error, error]);
  const afar = pair({ x: -0.5, heading: -0.6 }, { scout, hiddenErrors: true });
  expect(await attempt(afar, findLeader, {}, 15)).toBe('success');
  const near = pair({ x: -0.255 }, { scout, hiddenErrors: true });
  expect(await attempt(near, comeAlongside, { pace: 0.15 }, 40)).toBe('success');
  expect(distanceBetween(near.truth('robot'), { x: -0.26, y: 0.15 })).toBeLessThan(0.02);
});

test('a skill undoes the distortion that its camera states', async () => {
  const firstSighting = async (camera, errors = {}) => {
    const scout = { ...altered('tracked-scout', { camera: { yawError: 0, ...camera } }), errors };
    const world = pair({ x: -0.55, heading: 0.25 }, { scout, hiddenErrors: true });
    await attempt(world, findLeader, {}, 0.2);
    return world.events.find(({ name }) => name === 'tail').value.ahead;
  };
  const truth = 0.435 * Math.cos(0.25) - 0.08;
  expect(await firstSighting({ distortion: { k1: -0.35 } })).toBeCloseTo(truth, 2.3);
  expect(await firstSighting({}, { 'camera.k1': [-0.35, -0.35] })).toBeGreaterThan(truth + 0.01);
});
