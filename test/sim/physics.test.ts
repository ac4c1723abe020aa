import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { relativeTo } from '../../algorithms/geometry/pose.ts';
import { composeInSpace, relativeInSpace } from '../../algorithms/geometry/rotation.ts';
import { leastClimb } from '../../algorithms/transport/level-route.ts';
import { groundPoints, LevelledFrame } from '../../algorithms/transport/levelled-frame.ts';
import { pushingTwist } from '../../algorithms/transport/pushing.ts';
import { SlopeMap } from '../../algorithms/transport/slope-map.ts';
import { KINDS } from '../../missions/index.ts';
import { recipeOf, renderFrame } from '../../sim/camera/frame.ts';
import { createScene } from '../../sim/camera/scene.ts';
import { checkWorld } from '../../sim/check-world.ts';
import { loadPhysics } from '../../sim/physics/load-physics.ts';
import { groundOf } from '../../sim/terrain/terrain.ts';
import { ROUTES } from '../../skills/transport/find-route.ts';
import { shippedModel, simulate } from '../support/simulated.ts';
import { actuator, collect, deviation, latest, worldWith } from './by-hand.ts';

const { items, light } = parse(
  readFileSync(new URL('../../missions/transport/worlds/hills.yaml', import.meta.url), 'utf8'),
);

async function pushers(sides, fields = {}) {
  const world = worldWith({ physics: {}, items, ...fields });
  const robots = Object.fromEntries(sides.map((y, index) => [`p${index}`, { model: 'pusher', start: { y } }]));
  const run = simulate({ world, robots, startPhysics: await loadPhysics(world) });
  const drive = (twistOf) => sides.map((y, index) => actuator(run, `p${index}`, 'base').command(twistOf(y)));
  return { ...run, drive };
}

describe('rigid bodies', () => {
  it('let two pushers move the box, which one alone cannot', async () => {
    const [alone, together] = [await pushers([0]), await pushers([0.8, -0.8])];
    for (const run of [alone, together]) {
      run.drive(() => ({ forward: 0.2 }));
      await run.run(5);
    }
    expect(alone.truth('box').x).toBeLessThan(0.64);
    expect(together.truth('box').x).toBeGreaterThan(1.5);
  });

  it('leave the box behind when the pushers back off, and follow a robot that is carried', async () => {
    const run = await pushers([0.8, -0.8], { terrain: { hills: { seed: 3 } } });
    run.drive(() => ({ forward: -0.2 }));
    await run.run(2);
    expect(run.truth('box').x).toBeCloseTo(0.6, 1);
    expect(run.truth('p0').x).toBeLessThan(-0.3);
    run.drive(() => ({}));
    run.simulation.disturb.carry('p0', { x: 20, y: 9, heading: 1 });
    await run.run(1);
    const [x, y, z] = [20, 9, groundOf(run.world)(20, 9)].map((value) => expect.closeTo(value, 1));
    expect(run.truth('p0')).toMatchObject({ x, y, z });
  });

  it('turn the box by the four ratios, and let it slide across the pushers as it turns', async () => {
    const run = await pushers([0.8, -0.8]);
    run.drive((y) => pushingTwist('turn-left', y > 0 ? 'left' : 'right', { track: 0.5, topSpeed: 0.2, spacing: 1.6 }));
    await run.run(5);
    expect(run.truth('box').heading).toBeGreaterThan(0.35);
    expect(relativeTo(run.truth('box'), run.truth('p0')).y).toBeGreaterThan(0.88);
  });

  it('stop at a wall, which counts as a collision', async () => {
    const run = await pushers([0.8, -0.8], { walls: [{ through: [-2, 2].map((y) => ({ x: 1.2, y })) }] });
    run.drive(() => ({ forward: 0.2 }));
    await run.run(2.5);
    expect(run.truth('box').x).toBeCloseTo(0.81, 1);
    expect(run.simulation.verdict().metrics.collisions).toBeGreaterThan(0);
  });

  it('may push what is declared, which is no collision, but not into a wall', async () => {
    const walls = [{ through: [-2, 2].map((y) => ({ x: 1.2, y })) }];
    const run = await pushers([0.8, -0.8], { walls, contacts: [{ mover: 'robots', mayTouch: 'box' }] });
    run.drive(() => ({ forward: 0.2 }));
    await run.run(0.8);
    expect(run.simulation.verdict()).toEqual({
      metrics: { collisions: 0 },
      contacts: ['p0', 'p1'].map((mover) => expect.objectContaining({ mover, other: 'box', expected: true })),
    });
    await run.run(2);
    expect(run.fouls).toEqual([expect.stringMatching(/^box ran into a wall at 0\.[12]\d m\/s, at \(1\.15, /)]);
  });

  it('collide with each other, unless that is declared', async () => {
    const run = await pushers([4, 6]);
    run.simulation.disturb.carry('p1', { x: 0.8, y: 4, heading: 0 });
    actuator(run, 'p0', 'base').command({ forward: 0.2 });
    await run.run(3);
    expect(run.fouls).toEqual([expect.stringMatching(/^p0 ran into p1 at 0\.(19|2\d) m\/s/)]);
  });
});

describe('a tracker', () => {
  it('gives the pose of the box, as noisy as its data sheet says', async () => {
    const run = simulate({ world: worldWith({ items }), robots: { p: { model: 'pusher', start: { y: 0.8 } } } });
    const samples = collect(run, 'p', 'tracker');
    await run.run(10);
    expect(latest(run, 'p', 'tracker')).toMatchObject({ x: expect.closeTo(0.6, 1), y: expect.closeTo(-0.8, 1) });
    expect(deviation(samples.map(({ sample }) => sample.y)) / 0.01).toBeCloseTo(1, 0);
  });

  it('is refused if its target is not in the world', () => {
    const [problem] = checkWorld(
      worldWith({ items: { bux: items.box } }),
      [{ name: 'p', model: shippedModel('pusher') }],
      KINDS,
    );
    expect(problem.message).toMatch(/no item or robot "box".*bux/);
  });

  it('rests on frames that lean, and undo each other', () => {
    const frame = { x: 1, y: 2, z: 3, roll: 0.3, pitch: -0.2, heading: 2 };
    const local = { x: -0.6, y: 0.8, z: 0.1, roll: -0.1, pitch: 0.4, heading: -1 };
    const back = relativeInSpace(frame, composeInSpace(frame, local));
    for (const [key, value] of Object.entries(local)) expect(back[key]).toBeCloseTo(value, 9);
  });
});

describe("the watcher's sight", () => {
  async function sightOver(terrain) {
    const world = worldWith({ items, light, terrain });
    const run = simulate({ world, robots: { w: { model: 'watcher', start: { x: 2 } } } });
    const frames = collect(run, 'w', 'camera');
    await run.run(0.6);
    const { camera } = run.placements[0].model.devices;
    const sight = new LevelledFrame(frames.at(-1).sample, camera, latest(run, 'w', 'pose'), latest(run, 'w', 'imu'));
    return { sight, ground: groundOf(world), z: run.truth('w').z };
  }
  const mound = (y, height) => ({ kind: 'mound', at: { x: 8, y }, radius: 3.5, height });

  it('finds the ground where it is, from a robot that leans, to 10 m and no farther', async () => {
    const { sight, ground, z } = await sightOver({ hills: { seed: 891398887 } });
    const points = groundPoints(sight);
    expect(points.length).toBeGreaterThan(200);
    for (const point of points) expect(Math.abs(point.z + z - ground(point.x, point.y))).toBeLessThan(0.2);
    for (const { u, v } of points) expect(sight.frame.depth(u, v)).toBeLessThan(10.4);
    expect(sight.frame.depth(160, 0)).toBe(Infinity);
  });

  it.each([891398887, 5])('shows ground where its own ray meets some, and the sky where none does', async (seed) => {
    const { sight } = await sightOver({ hills: { seed }, features: [mound(1, 2)] });
    const recipe = { ...recipeOf(sight.frame), bodies: {}, noise: 0, depth: { range: Infinity, noise: 0 } };
    const frame = renderFrame(
      createScene(worldWith({ light, terrain: { hills: { seed }, features: [mound(1, 2)] } }), []),
      recipe,
    );
    const rows = Array.from({ length: frame.height }, (_, v) => v);
    for (const u of sight.columns(12)) {
      const inColour = rows.findIndex((v) => (frame.pixel(u, v) & 255) < ((frame.pixel(u, v) >> 8) & 255));
      expect(Math.abs(inColour - rows.findIndex((v) => frame.depth(u, v) < Infinity))).toBeLessThanOrEqual(2);
    }
  });

  it.each([1, -1])('leads level and npfd past a hill on side %i, and straight over it', async (side) => {
    const { sight } = await sightOver({ features: [mound(side, 2), mound(4 * side, 2), mound(7 * side, 2)] });
    const headings = Object.entries(ROUTES).map(([name, create]) => {
      const route = create({ x: 30, y: 0 });
      route.look(sight);
      return [name, -side * route.headingFrom(sight.pose)];
    });
    const { level, npfd, straight } = Object.fromEntries(headings);
    expect(Math.min(level, npfd)).toBeGreaterThan(0.1);
    expect(straight).toBeCloseTo(0, 1);
  });

  it('goes straight over ground that it has not seen', () => {
    const way = leastClimb(new SlopeMap(), { x: 0, y: 0, heading: 0 }, { x: 5, y: 0 });
    expect(way.map(({ y }) => y)).toEqual(way.map(() => 0));
    expect(way.at(-1).x).toBe(5);
  });
});
