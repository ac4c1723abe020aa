import fc from 'fast-check';
import { eachJoint, jointsFor, toolPoseOf } from '../../../algorithms/control/arm-kinematics.ts';
import { distanceBetween } from '../../../algorithms/geometry/pose.ts';
import { findItem, foldArm, moveArm, pickUp, setDown } from '../../../skills/index.ts';
import { actuator, altered, hold, latest, notes, worldWith } from '../../sim/by-hand.ts';
import { robotModelSchema, shippedModel, simulate } from '../../support/simulated.ts';
import { attempt } from '../../support/skills.ts';

const DEGREE = Math.PI / 180;
const ARM = shippedModel('wheeled-manipulator').devices.arm;
const TILE = { length: 0.05, width: 0.05, height: 0.015 };
/** Straight to the left of the waist, on top of a tile on the bench. */
const NEAR = { azimuth: 90 * DEGREE, reach: 0.3, height: 0.115 };

function atBench({ item = {}, items = {}, changes = {}, robots = {}, ...world } = {}) {
  const model = altered('wheeled-manipulator', { ...changes, arm: { speed: 3, ...changes.arm } });
  delete model.devices.laser;
  const tile = { at: { x: -0.04, y: 0.3 }, level: 0.1, size: TILE, colour: 'white', ring: {}, ...item };
  const obstacles = [{ at: { x: 0, y: 0.32 }, size: { length: 0.5, width: 0.22, height: 0.1 } }];
  return simulate({
    world: worldWith({ light: { dimmest: 0.6, brightest: 0.6 }, obstacles, items: { tile, ...items }, ...world }),
    robots: { robot: { model }, ...robots },
  });
}

describe("the arm's kinematics", () => {
  it('reach 38 cm with both links level, and hang the cup one tool below the wrist', () => {
    expect(toolPoseOf(ARM, { waist: 1, shoulder: 90 * DEGREE, elbow: 0, wrist: 0 })).toEqual({
      ...{ azimuth: 1, pitch: 0 },
      ...{ reach: expect.closeTo(0.38, 9), height: expect.closeTo(0.1, 9) },
    });
  });

  it('find joints within the limits for every pose that such joints give, whatever the links', () => {
    const [share, link] = [fc.double({ min: 0, max: 1, noNaN: true }), fc.double({ min: 0.1, max: 0.4, noNaN: true })];
    const shares = fc.record({ waist: share, shoulder: share, elbow: share, wrist: share });
    const holds = (at, upperArm, forearm) => {
      const arm = { ...ARM, upperArm, forearm };
      const joints = eachJoint((joint) => arm[joint].min + at[joint] * (arm[joint].max - arm[joint].min));
      const pose = toolPoseOf(arm, joints);
      const found = jointsFor(arm, pose);
      for (const [joint, angle] of Object.entries(found))
        expect(angle >= arm[joint].min && angle <= arm[joint].max).toBe(true);
      for (const [axis, value] of Object.entries(toolPoseOf(arm, found))) expect(value).toBeCloseTo(pose[axis], 5);
    };
    fc.assert(fc.property(shares, link, link, holds), { numRuns: 200 });
  });

  it.each([
    [{ reach: 0.4 }, 'its links cannot span 0.400 m'],
    [{ azimuth: -1 }, 'its waist turns from -20.0 to 160.0 deg, and would need -57.3'],
    [{ reach: 0.2 }, 'its elbow turns from -45.0 to 45.0 deg'],
    [{ pitch: -0.3 }, 'its wrist turns from -10.0 to 30.0 deg'],
  ])('refuse %o before anything moves', async (change, reason) => {
    const world = atBench();
    expect(await attempt(world, moveArm, { ...NEAR, ...change })).toContain(reason);
    expect(latest(world, 'robot', 'arm')).toMatchObject({ azimuth: 0, moving: false });
  });
});

describe('an arm', () => {
  it('finds an item 5 cm from where it should be beside another, and moves it by 12 cm', async () => {
    const other = { at: { x: -0.15, y: 0.29 }, level: 0.1, size: TILE, ring: {} };
    const world = atBench({ item: { at: { x: 0.01, y: 0.31 } }, items: { other } });
    expect(await attempt(world, pickUp, { near: NEAR })).toBe('success');
    expect(world.truth('tile').z).toBeCloseTo(0.2, 2);
    const { azimuth, reach, height } = latest(world, 'robot', 'arm');
    expect(await attempt(world, setDown, { at: { azimuth, reach, height: height - 0.1 }, turned: -0.4 })).toBe(
      'success',
    );
    expect(await attempt(world, foldArm)).toBe('success');
    const [range, bearing] = [Math.hypot(0.05, 0.31), Math.atan2(0.31, 0.05) - 0.4];
    const wanted = { x: range * Math.cos(bearing) - 0.04, y: range * Math.sin(bearing) };
    expect(distanceBetween(world.truth('tile'), wanted)).toBeLessThan(0.001);
    expect([world.truth('tile').z, notes(world)]).toEqual([0.1, []]);
  });

  it('places a small red ring to within 6 mm, with a camera that is tilted and to one side', async () => {
    const camera = { at: { x: 0.02, y: 0.02, z: 0.04 }, tilt: -80 * DEGREE };
    const world = atBench({ changes: { camera }, item: { ring: { colour: 'red', diameter: 0.02 } } });
    expect(await attempt(world, findItem, { near: NEAR, colour: 'red', diameter: 0.02 })).toBe('success');
    const { value } = world.events.findLast(({ type, name }) => type === 'report' && name === 'ring');
    // What is left is the joints' errors, which the cup shares.
    expect(Math.hypot(value.x + 0.04, value.y - 0.3, value.z - 0.115)).toBeLessThan(0.006);
  });

  it.each([
    ['is over its payload', { mass: '301 g' }, 'the item has not come up: it is too heavy, or the cup has no seal'],
    [
      'is blue all over',
      { ring: undefined, colour: 'blue' },
      'it sees no blue ring within 0.08 m of where the item should be',
    ],
  ])('leaves an item that %s, with its suction off', async (_, item, reason) => {
    const world = atBench({ item });
    expect(await attempt(world, pickUp, { near: NEAR })).toBe(reason);
    expect([world.truth('tile').z, latest(world, 'robot', 'arm').suction]).toEqual([0.1, false]);
  });

  it('keeps its pose and a load of 300 g in an emergency, takes it along, and cannot push it into the bench', async () => {
    const world = atBench({ item: { mass: '300 g' } });
    await attempt(world, moveArm, { ...NEAR, height: 0.15 });
    await attempt(world, moveArm, { height: 0.1, pace: 0.05, suction: true, untilContact: true });
    actuator(world, 'robot', 'arm').command({ ...NEAR, height: 0.25, pitch: 0, suction: true });
    await world.run(0.05);
    actuator(world, 'robot', 'arm').stop('emergency');
    const { z } = world.truth('tile');
    await hold(world, 'robot', 'base', { forward: 0.1 }, 0.5);
    await world.run(0.5);
    expect(z).toBeGreaterThan(0.11);
    expect(world.truth('tile')).toMatchObject({ x: expect.closeTo(0.01, 2), z });
    expect(await attempt(world, moveArm, { height: 0.1 })).toBe('its arm is blocked');
    expect(notes(world)).toEqual(['robot has run into an obstacle']);
  });

  it('has no seal at the edge of an item, and says so when it is to set down nothing', async () => {
    const world = atBench({ changes: { arm: { jointError: 0 } } });
    await attempt(world, moveArm, { ...NEAR, reach: 0.32, height: 0.15 });
    await attempt(world, moveArm, { height: 0.1, pace: 0.05, suction: true, untilContact: true });
    expect(latest(world, 'robot', 'arm')).toMatchObject({ contact: true, height: expect.closeTo(0.115, 2) });
    expect(await attempt(world, setDown, { at: NEAR })).toBe('its cup holds nothing');
  });
});

describe('items', () => {
  const robots = { scout: { model: 'tracked-scout', start: { x: 1, heading: 90 * DEGREE } } };
  const items = { spare: { on: 'scout', at: { x: -0.02, y: 0 }, size: TILE } };

  it("start on a robot's deck, and ride with it", async () => {
    const world = atBench({ robots, items });
    expect(world.truth('spare')).toMatchObject({ x: expect.closeTo(1), y: expect.closeTo(-0.02), z: 0.14 });
    await hold(world, 'scout', 'base', { forward: 0.3, turn: 1 }, 1);
    expect(distanceBetween(world.truth('spare'), world.truth('scout'))).toBeCloseTo(0.02, 6);
    expect(world.truth('spare').y).toBeGreaterThan(0.1);
  });

  it('that have not been swapped fail the referee, whatever the robots claim', () => {
    const judge = (settings) => {
      const referee = { kind: 'replacement', old: 'tile', new: 'spare', ...settings };
      return atBench({ robots, items, referee }).simulation.verdict().failure;
    };
    expect(judge({})).toBe('spare ended 108.89 cm from where tile was');
    expect(judge({ within: 2, courier: 'scout' })).toBe('tile did not end on scout');
    expect(() => judge({ new: 'spear' })).toThrow('"spear". Did you mean "spare"?');
  });

  it('on an unknown robot, a camera on an unknown arm and a deck above the body are refused', () => {
    expect(() => atBench({ item: { on: 'robt' } })).toThrow('items.tile.on: The mission has no simulated robot "robt"');
    const camera = { kind: 'camera', arm: 'arn', at: {}, width: 4, height: 3, focalLength: 5, period: 1 };
    const devices = { arm: { kind: 'arm', at: {} }, camera };
    const model = { version: 1, name: 'own', size: TILE, deck: { length: 0.01, height: 1 }, devices };
    expect(robotModelSchema.safeParse(model).error.issues.map(({ message }) => message)).toEqual([
      "It must be less than the body's height.",
      'There is no arm "arn". Did you mean "arm"?',
    ]);
  });
});
