import { loadMission } from '../../index.ts';
import { worldSchema } from '../../sim/world.ts';
import { crashAt, missionFrom, withSaveAt } from '../support/checkpoints.ts';
import { finish, problemsOf } from '../support/missions.ts';
import { robotModelSchema, simulate } from '../support/simulated.ts';

const size = { length: 0.5, width: 0.4, height: 0.6 };
const blind = { size, devices: { base: { kind: 'base', track: 0.34, topSpeed: 1 }, odometry: { kind: 'odometry' } } };
const at = (x, y) => ({ x, y });
/** Two rooms of 6 x 6 m, with a door of 1 m at (6, 3). */
const walls = [
  { through: [at(0, 0), at(12, 0), at(12, 6), at(0, 6)], closed: true },
  { through: [at(6, 0), at(6, 2.45)] },
  { through: [at(6, 3.55), at(6, 6)] },
];
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

async function watch(world, seconds, { start = at(3, 3), seed = 1, devices = {} } = {}) {
  const model = robotModelSchema.parse({ version: 1, name: 'cart', size, devices });
  const sim = simulate({
    world: worldSchema.parse({ version: 1, ...world }),
    robots: { cart: { model, start } },
    seed,
  });
  const frames = [];
  for (let tenth = 0; tenth < seconds * 10; tenth++) {
    frames.push(Object.fromEntries(sim.simulation.bodies().map((body) => [body.name, body])));
    await sim.run(0.1);
  }
  return { ...sim, frames };
}

describe('people', () => {
  test('wander through every room at 0.8 to 1.4 m/s, pause, and never touch a robot that stands', async () => {
    const { frames, events, fouls } = await watch({ walls, people: [{ count: 3 }] }, 90);
    for (const name of ['person-1', 'person-2', 'person-3']) {
      const poses = frames.map((frame) => frame[name]);
      const speeds = poses.slice(1).map((pose, index) => apart(pose, poses[index]) * 10);
      const walking = speeds.filter((speed) => speed > 0).sort();
      expect(walking[Math.floor(walking.length / 10)]).toBeGreaterThan(0.79);
      expect(walking.at(-1)).toBeLessThan(1.45);
      expect(walking.length / speeds.length).toBeGreaterThan(0.4);
      expect(walking.length / speeds.length).toBeLessThan(0.9);
      expect(new Set(poses.map(({ x, y }) => (y > 0 && y < 6 ? Math.floor(x / 6) : -1)))).toEqual(new Set([0, 1]));
    }
    expect([fouls, events]).toEqual([[], []]);
  });

  test('step round a robot that stands on their path, and walk it there and back', async () => {
    const { frames, events } = await watch({ people: [{ path: [at(0, 3), at(6, 3)], speed: 1, pause: 1 }] }, 14.5);
    expect(Math.min(...frames.map((frame) => apart(frame['person-1'], frame.cart)))).toBeGreaterThan(0.55);
    expect(apart(frames[68]['person-1'], at(6, 3))).toBeLessThan(0.01);
    expect(apart(frames.at(-1)['person-1'], at(0, 3))).toBeLessThan(0.01);
    expect(events).toEqual([]);
  });

  test('are seen by lidars and cameras', async () => {
    const camera = { kind: 'camera', at: { z: 0.5 }, width: 32, height: 24, focalLength: 30, period: 0.1 };
    const devices = { camera, laser: { kind: 'laser', at: { z: 0.3 }, sweep: '2 deg', step: '1 deg' } };
    const people = [{ path: [at(5, 3)], colour: '#ff0000' }];
    const seen = {};
    const sim = await watch({ people }, 0, { devices });
    for (const [name, { samples$ }] of Object.entries(sim.simulation.devices('cart')))
      samples$.subscribe((sample) => (seen[name] = sample));
    await sim.run(0.2);
    expect(seen.laser.ranges[1]).toBeCloseTo(1.85, 2);
    expect(seen.camera.pixel(16, 12).toString(16)).toMatch(/^..0000$/);
  });

  const meet = async (pace, person, model = blind) =>
    finish(
      await loadMission({
        version: 1,
        model,
        world: { people: [person] },
        do: { drive: { distance: 6 * pace, pace } },
      }),
    );
  const oncoming = { path: [at(3, 0), at(-3, 0)], speed: 1 };
  const bumper = { at: { x: 0.25, z: 0.02 }, size: { length: 0.001, width: 0.4, height: 0.05 } };

  test('do not see a robot that moves, which is to blame above 0.1 m/s, even with a bumper', async () => {
    const devices = { ...blind.devices, switches: { kind: 'switches', switches: { bumper } } };
    const { reason, metrics } = await meet(
      0.12,
      { ...oncoming, speed: 0.2, delay: 0.5, path: [at(1.2, 0), at(-3, 0)] },
      { size, devices },
    );
    expect([reason, metrics.collisions]).toEqual([expect.stringContaining('robot ran into person-1'), 1]);
  });

  test.each([
    ['creeps toward them', 0.09, oncoming],
    ['passes across their way', 0.3, { path: [at(0.6, 2.3), at(0.6, -3)], speed: 1 }],
  ])('may walk into a robot that %s, which is no collision', async (_, pace, person) => {
    const { status, metrics, notes } = await meet(pace, person);
    expect([status, metrics.collisions]).toEqual(['success', 0]);
    expect(notes).toContain('person-1 has walked into it');
  });

  test('walk on from where they were after a restart, and no robot is set down twice', async () => {
    const world = { walls, people: [{ count: 2, pause: 0 }], startError: { distance: 0.4 } };
    const mission = await missionFrom({ model: blind, start: at(3, 3), world, do: withSaveAt(2, { wait: 3 }) });
    const { events } = await crashAt(2.5, mission, { truthRate: 1 });
    const whole = await finish(mission, { truthRate: 1 });
    const [first, second] = [whole.events, events].map((log) => log.findLast(({ type }) => type === 'truth').bodies);
    for (const [index, body] of first.entries()) expect(apart(body, second[index])).toBeLessThan(0.2);
  });

  test.each([
    ['[{ path: [hall] }]', 'There is no place "hall"'],
    ['[{ path: [{ x: 0, y: 0 }] }]', 'person-1 starts inside robot'],
    ['[{ count: 2, path: [{ x: 3, y: 0 }] }]', 'all start on one spot'],
    ['[{ speed: { between: [2, 1] } }]', 'Write [least, most]'],
    ['[{ count: 60 }, { count: 60 }]', 'at most 100 people'],
  ])('%s is refused', async (people, message) => {
    const problems = await problemsOf(`version: 1\nmodel: rover\nworld: { people: ${people} }\ndo: { wait: 1 }`);
    expect(problems).toEqual([expect.stringContaining(message)]);
  });
});

test('furniture stands along its share of the walls, by the seed, clear of the door and off the map', async () => {
  const world = { walls, furniture: { along: 0.1 } };
  const mission = await loadMission({ version: 1, model: blind, start: at(1, 1), world, map: { walls }, do: 'wait' });
  const plans = [1, 2, 3, 4, 5].map((seed) => mission.plan({ seed }));
  // Both sides of every wall count, if a robot can get there.
  const wallLength = 36 + 10;
  for (const { world, map } of plans) {
    const taken = world.obstacles.reduce((sum, { size }) => sum + size.length, 0);
    expect(Math.abs(taken / wallLength - 0.11)).toBeLessThan(0.025);
    for (const { at: centre } of world.obstacles) {
      const { x, y } = centre;
      expect(Math.min(x, 12 - x, y, 6 - y, Math.abs(x - 6))).toBeGreaterThan(0.2);
      expect(Math.min(x, 12 - x, y, 6 - y, Math.abs(x - 6))).toBeLessThan(0.45);
      expect(Math.min(apart(centre, at(6, 3)), apart(centre, at(1, 1)))).toBeGreaterThan(1.2);
    }
    expect(Buffer.compare(map.cells, plans[0].map.cells)).toBe(0);
  }
  expect(new Set(plans.map(({ world }) => world.obstacles[0].at.x + world.obstacles[0].at.y)).size).toBe(5);
});

test('a robot is set down anywhere within its start error', async () => {
  const [away, turned] = [[], []];
  for (let seed = 0; seed < 60; seed++) {
    const { truth } = await watch({ startError: { distance: 0.4, heading: 0.2 } }, 0, { seed });
    away.push(apart(truth('cart'), at(3, 3)) / 0.4);
    turned.push(Math.abs(truth('cart').heading) / 0.2);
  }
  for (const shares of [away, turned]) expect(Math.max(...shares)).toBeCloseTo(0.95, 1);
});
