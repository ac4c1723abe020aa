import { z } from 'zod';
import { byName } from '../../core/contracts/define-device.ts';
import { defineDevice, type SimulatedBody } from '../../core/index.ts';
import { modelSchemaOf } from '../../core/world/robot-model.ts';
import { KINDS } from '../../missions/index.ts';
import { worldSchema } from '../../sim/world.ts';
import { simulate } from '../support/simulated.ts';

const WING = { length: 0.2, height: 0.2 };

/** A user's kind, which spreads a body 20 cm square to any width. */
function winged(world, others = {}) {
  let body: SimulatedBody;
  const wings = defineDevice({
    kind: 'wings',
    summary: 'Makes the robot wider.',
    sample: { span: z.number() },
    simulate(context) {
      body = context.body;
      return { read: () => ({ span: body.size.width }) };
    },
  });
  const kinds = byName([...KINDS.values(), wings]);
  const modelWith = (devices) =>
    modelSchemaOf(kinds).parse({ version: 1, name: 'box', size: { ...WING, width: 0.2 }, devices });
  const robots = {
    bird: { model: modelWith({ wings: { kind: 'wings' } }) },
    ...Object.fromEntries(
      Object.entries(others).map(([name, [start, devices]]) => [name, { start, model: modelWith(devices) }]),
    ),
  };
  const simulated = simulate({ world: worldSchema.parse({ version: 1, ...world }), kinds, robots });
  return { ...simulated, body, spread: (width) => body.resize({ ...WING, width }) };
}

const wallAt = (y) => ({
  through: [
    { x: -5, y },
    { x: 5, y },
  ],
  thickness: 0.01,
});

it('a body that grows pushes itself off a wall, which is a collision, and takes its own size again', async () => {
  const { body, spread, run, fouls } = winged({ walls: [wallAt(0.155)] });
  expect([spread(0.5), body.size.width, body.pose.y]).toEqual([true, 0.5, expect.closeTo(-0.1, 5)]);
  await run(0.1);
  expect(fouls).toEqual([expect.stringMatching(/bird ran into a wall/)]);
  expect([body.resize(), body.size.width]).toEqual([true, 0.2]);
});

it.each([
  ['thin walls', { walls: [wallAt(0.125), wallAt(-0.185)] }],
  [
    'high steps',
    {
      terrain: {
        features: [1, -1].map((side) => ({
          kind: 'step',
          at: { x: 0, y: side * 0.65 },
          length: 9,
          width: 1,
          height: 0.5,
        })),
      },
    },
  ],
])('between %s 30 cm apart, it grows to 29 cm and no further, and is left as it was', (_, world) => {
  const { body, spread } = winged(world);
  body.climbs = { step: 0.1, slope: 1 };
  const { pose } = body;
  expect([spread(0.31), spread(3), body.size.width, body.pose]).toEqual([false, false, 0.2, pose]);
  expect(spread(0.29)).toBe(true);
});

it('another robot runs into its new size, and sees it by laser and camera', async () => {
  const devices = {
    base: { kind: 'base', track: 0.2, topSpeed: 2 },
    laser: { kind: 'laser', at: { z: 0.1 } },
    camera: { kind: 'camera', width: 32, height: 24, focalLength: 30, period: 0.1, at: { x: 0.1, z: 0.1 } },
  };
  const { spread, simulation, robot, run, truth } = winged({}, { rover: [{ x: -1, y: 1.5 }, devices] });
  const look = async () => {
    await run(0.3);
    const [{ ranges }, frame] = ['laser', 'camera'].map((name) => robot('rover').devices.get(name).latest);
    return [ranges[Math.floor(ranges.length / 2)], frame.pixel(frame.width / 2, frame.height / 2 - 2)];
  };
  const [, sky] = await look();
  spread(4);
  expect(await look()).toEqual([expect.closeTo(0.9, 1), expect.not.closeTo(sky)]);
  simulation.devices('rover').base.actuator.command({ forward: 2 });
  await run(1);
  expect(truth('rover').x).toBeCloseTo(-0.2, 5);
});

it('a size that is no size is refused', () => {
  expect(() => winged({}).spread(Number.NaN)).toThrow(/three positive numbers of metres/);
});
