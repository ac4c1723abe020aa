import { groundOf } from '../../sim/terrain/terrain.ts';
import { robotModelSchema, simulate } from '../support/simulated.ts';
import { collect, deviation, hold, latest, worldWith } from './by-hand.ts';

const walker = (imu = {}) =>
  robotModelSchema.parse({
    version: 1,
    name: 'walker',
    size: { length: 0.2, width: 0.2, height: 0.2 },
    devices: { base: { kind: 'base', track: 0.2, topSpeed: 1 }, imu: { kind: 'imu', ...imu } },
  });
const mound = { kind: 'mound', at: { x: 4, y: 0 }, radius: 4, height: 1 };
const steepest = Math.atan(Math.PI / 8);

describe('terrain', () => {
  it('rolls through nearly all of its height and no more, the same for the same seed', () => {
    const heights = (seed) => {
      const ground = groundOf(worldWith({ terrain: { hills: { seed } } }));
      return Array.from({ length: 2500 }, (_, index) => ground(index % 50, Math.floor(index / 50)));
    };
    for (const seed of [1, 2, 3]) {
      const reach = Math.max(...heights(seed).map(Math.abs));
      expect(reach).toBeGreaterThan(0.9);
      expect(reach).toBeLessThanOrEqual(1);
    }
    expect(heights(1)).toEqual(heights(1));
    expect(heights(1)).not.toEqual(heights(2));
  });

  it.each([
    ['up', 0, { pitch: -steepest, roll: 0 }],
    ['down', Math.PI, { pitch: steepest, roll: 0 }],
    ['with the hill on its left', -Math.PI / 2, { pitch: 0, roll: steepest }],
  ])('leans a robot that faces %s', async (_, heading, { pitch, roll }) => {
    const world = worldWith({ terrain: { features: [mound] } });
    const run = simulate({ world, robots: { robot: { model: walker(), start: { x: 2, heading } } } });
    await run.run(0.1);
    expect(run.truth('robot').z).toBeCloseTo(0.5, 2);
    expect(latest(run, 'robot', 'imu')).toMatchObject({ pitch: expect.closeTo(pitch), roll: expect.closeTo(roll) });
  });

  it('makes the way over a hill longer, and still stops a robot at a wall on its top', async () => {
    const wall = { through: [-1, 1].map((y) => ({ x: 4.15, y })), height: 0.1 };
    const world = worldWith({ terrain: { features: [mound] }, walls: [wall] });
    const run = simulate({ world, robots: { robot: { model: walker() } } });
    await hold(run, 'robot', 'base', { forward: 1 }, 4);
    expect(run.truth('robot').x).toBeCloseTo(3.85, 1);
    await hold(run, 'robot', 'base', { forward: 1 }, 1);
    expect(run.truth('robot')).toMatchObject({ x: expect.closeTo(4, 3), z: expect.closeTo(1) });
  });
});

describe('an imu', () => {
  it('counts its heading from the start', async () => {
    const run = simulate({ robots: { robot: { model: walker(), start: { heading: 3 } } } });
    await hold(run, 'robot', 'base', { turn: 0.5 }, 2.001);
    expect(latest(run, 'robot', 'imu')).toMatchObject({ heading: expect.closeTo(1), turnRate: expect.closeTo(0.5) });
  });

  it('drifts at rest, and is as noisy as its data sheet says', async () => {
    const run = simulate({ robots: { robot: { model: walker({ drift: 0.01, tiltNoise: 0.02 }) } } });
    const samples = collect(run, 'robot', 'imu');
    await run.run(10.001);
    const { heading, turnRate } = samples.at(-1).sample;
    expect(Math.abs(turnRate)).toBeCloseTo(0.01, 9);
    expect(heading).toBeCloseTo(10 * turnRate, 6);
    expect(deviation(samples.map(({ sample }) => sample.pitch))).toBeCloseTo(0.02, 2);
  });
});
