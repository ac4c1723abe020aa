import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { z } from 'zod';
import { penetration, rectangle } from '../../algorithms/geometry/polygon.ts';
import { directionTo, distanceBetween, ORIGIN } from '../../algorithms/geometry/pose.ts';
import { KINDS } from '../../missions/index.ts';
import { checkWorld } from '../../sim/check-world.ts';
import { fixedSolids } from '../../sim/layout.ts';
import { worldSchema } from '../../sim/world.ts';
import { robotModelSchema, shippedModel, shippedWorld } from '../support/simulated.ts';
import { worldWith } from './by-hand.ts';

const lines = (problems: readonly { path: PropertyKey[]; message: string }[] = []): string[] =>
  problems.map(({ path, message }) => `${path.join('.')}: ${message}`);

const size = { length: 0.4, width: 0.3, height: 0.2 };
const base = { kind: 'base', track: 0.2, topSpeed: 1 };
const lift = { kind: 'lift', speed: 0.1, travel: 0.1, platform: { x: 0.3, length: 0.2, width: 0.2 } };
const rover = { name: 'rover', model: shippedModel('rover') };

test.each([
  [{ devices: { base, spare: base } }, 'devices.spare.kind: A robot has one base, and "base" is that already'],
  [{ devices: { base: { ...base, noise: 5 } } }, 'devices.base.noise: It must be from 0 to 100 %'],
  [{ devices: { base: { ...base, track: '20 deg' } } }, 'devices.base.track: "20 deg" is an angle'],
  [{ devices: { counts: { kind: 'odometry' } } }, 'devices.counts.kind: Odometry counts the turns of wheels'],
  [{ devices: { cell: { kind: 'battery', idleLife: 1, drivingLife: 2 } } }, 'devices.cell.drivingLife: A charge'],
  [{ devices: { lift: { ...lift, levels: { top: 0.2 } } } }, "devices.lift.levels.top: It is above the lift's travel"],
  [
    { devices: { lift, feel: { kind: 'switches', switches: { on: { at: {}, size, lift: 'lifts' } } } } },
    'devices.feel.switches.on.lift: There is no lift "lifts". Did you mean "lift"?',
  ],
  [{ bays: { hold: { width: 0.3, depth: 0.1, height: 0.1 } } }, 'bays.hold.width: The bay leaves no wall'],
  [{ bays: { hold: { width: 0.1, depth: 0.4, height: 0.1 } } }, 'bays.hold.depth: The bay leaves no back wall'],
  [{ bays: { hold: { width: 0.1, depth: 0.1, height: 0.3 } } }, 'bays.hold.height: The bay rises above the body'],
  [{ colour: 'gren' }, /^colour: .*Did you mean "green"\?/],
  [{ colour: null }, /^colour: .*a bare # starts a comment/],
  [
    { markers: [{ at: {}, width: 1, height: 1, colours: [['red'], ['red', 'red']] }] },
    'markers.0.colours.1: Every row',
  ],
])('a model with %j is refused at the right place', (fields, expected) => {
  const { error } = robotModelSchema.safeParse({ version: 1, name: 'it', size, ...fields });
  expect(lines(error?.issues)).toEqual([expect.stringMatching(literally(expected))]);
});

const drain = { battery: { robot: 'rover', level: 0 } };
const zigzag = { through: Array.from({ length: 1000 }, (_, x) => ({ x, y: x % 2 })) };

test.each([
  ['script.0: Say when this happens', { script: [drain] }],
  ['script.0: Say what happens', { script: [{ at: 1 }] }],
  ['script.0.move: An entry does one thing', { script: [{ at: 1, ...drain, move: { robot: 'rover', to: 'home' } }] }],
  ['light.dimmest: It must be no more than brightest', { light: { dimmest: 1.1 } }],
  ['link.loss: It must be from 0 to 100 %', { link: { loss: 2 } }],
  [
    'walls.0.through.0: The wall runs on from this point',
    {
      walls: [
        {
          through: [
            { x: 1, y: 1 },
            { x: 1, y: 1 },
          ],
        },
      ],
    },
  ],
  ['walls: All walls together may have at most 10000 points', { walls: Array(11).fill(zigzag) }],
])('a bad world gets "%s"', (expected, fields) => {
  const { error } = worldSchema.safeParse({ version: 1, ...fields });
  expect(lines(error?.issues)).toEqual([expect.stringContaining(expected)]);
});

test('a world with only a version is an empty floor with a perfect link', () => {
  expect(worldWith({})).toMatchObject({
    places: {},
    walls: [],
    link: { delay: 0, jitter: 0, loss: 0, duplication: 0 },
  });
});

test('every field of a model and of a world has a description', () => {
  const bare: string[] = [];
  JSON.stringify(
    [robotModelSchema, worldSchema].map((schema) => z.toJSONSchema(schema, { io: 'input' })),
    (key, value) => {
      if (key === 'properties') bare.push(...Object.keys(value).filter((field) => !value[field].description));
      return value;
    },
  );
  expect(bare).toEqual([]);
});

describe('checkWorld', () => {
  test('reports every name that does not exist, in one pass', () => {
    const world = worldWith({
      places: { home: { x: 0, y: 0 } },
      chargers: [{ at: 'hone', fillsIn: 60 }],
      script: [
        { at: 1, set: { robot: 'rover', input: 'buton', to: true } },
        { at: 1, set: { robot: 'rover', input: 'button', to: 3 } },
        { when: { robot: 'rovr', near: 'mother.entrence', within: 1 }, battery: { robot: 'mother', level: 0 } },
      ],
    });
    expect(lines(checkWorld(world, [rover, { name: 'mother', model: shippedModel('carrier') }], KINDS))).toEqual([
      'chargers.0.at: There is no place "hone". Did you mean "home"?',
      'script.0.set.input: rover has no input "buton". Did you mean "button"?',
      `script.1.set.to: rover's button cannot be set to 3. Its value is digital. Write true or false.`,
      'script.2.when.robot: The mission has no simulated robot "rovr". Did you mean "rover"?',
      'script.2.when.near: There is no place, item, robot or point "mother.entrence". Did you mean "mother.entrance"?',
      'script.2.battery.robot: mother has no battery. Add one to its model, carrier.',
    ]);
  });

  test('reports each overlap at the start once, and skips a robot whose start is not known', () => {
    const at = (name: string, x: number) => ({ ...rover, name, start: { ...ORIGIN, x } });
    expect(lines(checkWorld(shippedWorld('yard'), [at('a', 0), at('b', 0.2), at('c', 4), rover], KINDS))).toEqual([
      'robots.b.start: b starts inside a. Move them apart.',
      'robots.c.start: c starts inside a wall. Move them apart.',
    ]);
  });
});

test('a rover can drive straight between any two places of the yard', () => {
  const yard = shippedWorld('yard');
  const places = Object.values(yard.places);
  const lanes = places.flatMap((from) =>
    places.map((to) => {
      const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, heading: directionTo(from, to) };
      return rectangle(middle, distanceBetween(from, to) + 0.8, 0.8);
    }),
  );
  expect(fixedSolids(yard).filter(({ outline }) => lanes.some((lane) => penetration(lane, outline)))).toEqual([]);
});

test("the manual's model and world are valid, and fit each other", () => {
  const manual = readFileSync(new URL('../../docs/guide/simulator.md', import.meta.url), 'utf8');
  const [model, , world] = [...manual.matchAll(/```yaml\n(version.*?)```/gs)].map(([, text = '']) => parse(text));
  const porter = { name: 'porter', model: robotModelSchema.parse(model), start: ORIGIN };
  expect(checkWorld(worldSchema.parse(world), [porter], KINDS)).toEqual([]);
});

function literally(expected: string | RegExp): RegExp {
  return typeof expected === 'string' ? new RegExp(`^${expected.replace(/[.?]/g, '\\$&')}`) : expected;
}
