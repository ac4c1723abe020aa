import fc from 'fast-check';
import { supposedMotion, trueMotion } from '../../algorithms/calibration/wheel-geometry.ts';
import { compose, distanceBetween, ORIGIN } from '../../algorithms/geometry/pose.ts';
import { calibrateBase } from '../../runtime/calibration/calibrate-base.ts';
import { Subject } from '../../runtime/calibration/subject.ts';

const ERRORS = { wheelSize: { left: '2.5 %', right: '-2.5 %' }, track: '4 %', deadBand: { left: 0.009, right: 0.015 } };

/** Its exact `pose` stands for the marks on the floor. */
const modelWith = (errors, devices = {}) => ({
  version: 1,
  name: 'cart',
  size: { length: 0.3, width: 0.26, height: 0.2 },
  devices: {
    base: { kind: 'base', track: 0.22, topSpeed: 0.6, lag: 0.1, noise: 0.02, errors },
    odometry: { kind: 'odometry' },
    pose: { kind: 'pose', positionNoise: 0, headingNoise: 0 },
    ...devices,
  },
});

/** Reads a tape to the millimetre. Each simulated run starts at the origin, so it chains them. */
function assistant(misread = (metres) => metres, aside = 0) {
  const [marks, told] = [{}, []];
  let [start, moved] = [ORIGIN, ORIGIN];
  return {
    told,
    tell: (text) => told.push(text),
    hear({ sensor, value }) {
      if (sensor === 'pose') moved = value;
    },
    async confirm(instruction) {
      [start, moved] = [compose(start, moved), ORIGIN];
      marks[/as (\w)\./.exec(instruction)?.[1]] = compose(start, { x: 0, y: aside });
    },
    measure: async (from, to) => misread(Math.round(1000 * distanceBetween(marks[from], marks[to])) / 1000),
  };
}

function expectFound(found, { left, right, track }) {
  expect(found.leftWheel).toBeCloseTo(left, 2);
  expect(found.rightWheel / found.leftWheel).toBeCloseTo(right / left, 3);
  expect(Math.abs(found.track / (0.22 * track) - 1)).toBeLessThan(0.005);
  expect(found.errorAfter).toBeLessThan(found.errorBefore / 4);
}

const byTape = async (errors, person = assistant()) =>
  calibrateBase(await Subject.open({ model: modelWith(errors) }), { side: 1, laser: undefined }, person);

test('six distances give the wheels and the track, once a slip in one is mended, and creeping the dead band', async () => {
  let count = 0;
  const person = assistant((metres) => metres + (count++ === 3 ? 0.05 : 0));
  const found = await byTape(ERRORS, person);
  expect(person.told.at(-1)).toMatch(/disagree/);
  expectFound(found, { left: 1.025, right: 0.975, track: 1.04 });
  expect(found.deadBand).toBeGreaterThanOrEqual(0.015);
  expect(found.deadBand).toBeLessThan(0.018);
});

test('tracks that skid are found too, from marks that are off centre, and a base with no dead band gets none', async () => {
  const found = await byTape({ track: '60 %', wheelSize: '-10 %' }, assistant(undefined, 0.02));
  expectFound(found, { left: 0.9, right: 0.9, track: 1.6 });
  expect(found.deadBand).toBe(0);
});

test('a wheel that never turns ends it at a crawl', () =>
  expect(byTape({ deadBand: { left: '1 m/s' } })).rejects.toThrow(/a wheel counts nothing even at 0.12 m\/s/));

describe('with a lidar that is mounted off centre and askew', () => {
  const laser = {
    kind: 'laser',
    at: { x: 0.1, y: 0.05, z: 0.1 },
    facing: 0.3,
    maxRange: 6,
    noise: 0.01,
    step: '1 deg',
  };
  const within = async (...walls) => {
    const world = { walls: walls.map((points) => ({ through: points.map(([x, y]) => ({ x, y })) })) };
    const subject = await Subject.open({ model: modelWith(ERRORS, { laser }), world });
    return calibrateBase(subject, { side: 1, laser: 'laser' }, assistant());
  };

  test('a room gives the same', async () => {
    const room = [
      [-2, -1.5],
      [3, -1.5],
      [3, 2],
      [-2, 2],
      [-2, -1.5],
    ];
    expectFound(await within(room), { left: 1.025, right: 0.975, track: 1.04 });
  });

  test('a corridor is refused, since it hides how far the robot goes', async () => {
    const wall = (y) => [
      [-30, y],
      [30, y],
    ];
    await expect(within(wall(-1), wall(1))).rejects.toThrow(/do not fix the robot's path/);
  });
});

test('a corrected command makes the motion that was wanted', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const motions = fc.record({ forward: between(-1, 1), sideways: between(-1, 1), turn: between(-3, 3) });
  const geometries = fc.record({ left: between(0.5, 2), right: between(0.5, 2), track: between(0.5, 2) });
  fc.assert(
    fc.property(motions, geometries, (wanted, geometry) => {
      const made = trueMotion(supposedMotion(wanted, 0.1, geometry), 0.1, geometry);
      for (const part of Object.keys(wanted)) expect(made[part]).toBeCloseTo(wanted[part], 9);
    }),
  );
});
