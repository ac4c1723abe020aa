import fc from 'fast-check';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { blockageDetector } from '../../algorithms/outdoors/blockage.ts';
import { geodesicBetween, offsetOf, placeAt } from '../../algorithms/outdoors/geodesy.ts';
import { groundClassifier, groundWatch } from '../../algorithms/outdoors/ground.ts';
import { filteredLocator, latestFixLocator } from '../../algorithms/outdoors/locators.ts';
import { createRandom } from '../../core/kernel/random.ts';
import { coordinates } from '../../core/values/coordinates.ts';
import { encodeFix, nmeaDecoder } from '../../protocols/nmea.ts';
import { worldSchema } from '../../sim/world.ts';
import { problemsOf, runText } from '../support/missions.ts';
import { simulate } from '../support/simulated.ts';

const read = (written) => coordinates.parse(written);
const SHENYANG = { latitude: 41.76125, longitude: 123.4425 };

describe('a goal', () => {
  it.each([
    '41.76125, 123.4425',
    ' (41.76125 +123.4425)\r\n',
    '41,76125; 123,4425',
    '41,76125 123,4425',
    '41.76125°N,123.4425°E',
    "41°45.675'N 123°26.55'E",
    '41º 45,675’ n, 123˚ 26,55´ e',
    'N41 45.675 E123 26.55',
    '41 45.675 123 26.55',
    '41°45′40.5″N\u00a0123°26′33″E',
    "123°26'33''E 41°45'40.5”N",
    '41:45:40.5 123:26:33',
    '41 deg 45 min 40.5 sec North / 123 degrees 26.55 minutes East',
    { latitude: "41°45.675'N", longitude: 123.4425 },
    { ...SHENYANG, heading: 90, age: 0 },
  ])('may be written %j', (written) => {
    expect(geodesicBetween(read(written), SHENYANG).distance).toBeLessThan(1e-6);
  });

  it('is south and west by a letter or any minus, also under one degree', () => {
    for (const text of ["0°30'S 0°15'W", '−0 30, –0 15', 'w0.25 s0.5'])
      expect(read(text)).toEqual({ latitude: -0.5, longitude: -0.25 });
  });

  it.each([
    ['41 45.675', /two ways/],
    ['41 N 23', /two ways/],
    ['41,76', /only a latitude or a longitude. A comma/],
    ["41°45.675'N", /only a latitude/],
    ['-41.7 S, 123.4 E', /both a minus and the letter S/],
    ['41.7 N, 23.4 S', /both are latitudes/],
    ['123.4425, 41.76125', /at most 90 degrees.*latitude comes first/],
    ["41°60'N 123°E", /below 60/],
    ["41.5°45'N 123°E", /is not a latitude and a longitude/],
    ['1 '.repeat(1e5), /longer than 200/],
    [[41.7, 123.4], /Write a place/],
    [{ latitude: '41 E', longitude: 0 }, /not a latitude, by its letter/],
  ])('is refused with the cause (%#)', (written, cause) => {
    expect(coordinates.safeParse(written).error.issues[0].message).toMatch(cause);
  });

  it('is checked where it stands in a mission', async () => {
    const text = 'version: 1\nmodel: shape-shifter\nservices: [locate-by-gps]\ndo:\n  go-to-coordinates: 41 45.675';
    expect(await problemsOf(text)).toEqual([expect.stringMatching(/5:22 error.*can be read in two ways/)]);
  });
});

it("the way of the paper's second run is 61 m, on a bearing of 81.7 deg", () => {
  const { distance, bearing } = geodesicBetween(read("41°45.6915'N 123°26.5195'E"), read("41°45.6963'N 123°26.5635'E"));
  // 61.30 m comes from 30.8 m to the arc-second, which is half a per cent short of the ellipsoid there.
  expect([distance, bearing]).toEqual([expect.closeTo(61.6, 1), expect.closeTo(81.7, 1)]);
});

it('any place comes back from its NMEA sentence to within 15 cm', () => {
  const degrees = (most) => fc.double({ min: -most, max: most, noNaN: true });
  fc.assert(
    fc.property(degrees(90), degrees(180), (latitude, longitude) => {
      const [{ position }] = nmeaDecoder()(Buffer.from(encodeFix(1, { latitude, longitude, altitude: 0 })));
      return geodesicBetween(position, { latitude, longitude }).distance < 0.15;
    }),
    { seed: 1 },
  );
});

it('the filter learns a compass bias that throws the latest fix off in a gap, and starts anew when carried', () => {
  const errorOf = (locator) => {
    const skewed = (metres) => ({ x: metres * Math.cos(0.05), y: metres * Math.sin(0.05) });
    for (let step = 0; step <= 40; step++) locator.fix(placeAt({ x: 5 * step, y: 0 }, SHENYANG), skewed(5), 10);
    return Math.abs(offsetOf(locator.locate(skewed(40)), SHENYANG).y);
  };
  const filtered = filteredLocator({ error: 2, time: 60 });
  expect(errorOf(latestFixLocator())).toBeCloseTo(2, 1);
  expect(errorOf(filtered)).toBeLessThan(0.5);
  filtered.fix(SHENYANG, { x: 0, y: 0 }, 1);
  expect(geodesicBetween(filtered.locate({ x: 0, y: 0 }), SHENYANG).distance).toBeLessThan(0.01);
});

describe('the ground', () => {
  const kindsOf = (degrees) => {
    const judge = groundClassifier();
    const kinds = degrees.map((pitch) => judge({ pitch: toRadians(pitch), roll: 0 }).kind).slice(10);
    return kinds.filter((kind, index) => kind !== kinds[index - 1]);
  };

  it('on a noisy slope at a threshold changes its kind once', () => {
    const random = createRandom(1);
    for (const [degrees, kind] of [
      [10, 'slope'],
      [-20, 'steep'],
      [30, 'too-steep'],
    ]) {
      const kinds = kindsOf(Array.from({ length: 300 }, () => degrees + random.normal(1)));
      expect([kinds.length <= 2, kinds.at(-1)]).toEqual([true, kind]);
    }
  });

  it('is rough from a variance of 20 square degrees', () => {
    const swinging = (degrees) => kindsOf(Array.from({ length: 20 }, (_, index) => (index % 2 ? degrees : -degrees)));
    expect([swinging(4.4), swinging(4.6)]).toEqual([['flat'], ['rough']]);
  });

  it('does not seem to pass under wheels that spin against a step', () => {
    const watch = groundWatch({ settle: 1, clearance: 3, easier: ['flat'] });
    const roll = (count, straining) =>
      Array.from({ length: count }, () => watch(1, 'flat', { straining, blocked: false })).filter(Boolean);
    expect([roll(9, true), roll(1, false), roll(9, false)]).toEqual([[], [], ['flat']]);
  });
});

it('blocked takes 10 s of both a high current and turning encoders', () => {
  const blockedAt = (current, countedAt) => {
    const judge = blockageDetector(4, 10);
    const times = Array.from({ length: 30 }, (_, time) => time);
    return times.find((time) => judge({ time, current: current(time), countedAt: countedAt(time) }).blocked);
  };
  const turning = (time) => time;
  expect(blockedAt((time) => (time % 2 ? 3.5 : 5), turning)).toBe(10);
  expect(blockedAt((time) => (time === 5 ? 1 : 5), turning)).toBe(16);
  expect([
    blockedAt(() => 3.9, turning),
    blockedAt(
      () => 5,
      () => 0,
    ),
  ]).toEqual([undefined, undefined]);
});

it.each([
  ['side-by-side', 0.1],
  ['triangle', 0.2],
  ['line', 0.3],
])(
  'a simulated robot that is %s climbs %d m and no more, and draws more current when stopped',
  async (shape, highest) => {
    const attempt = async (height) => {
      const step = { kind: 'step', at: { x: 1.7, y: 0 }, length: 2, width: 9, height };
      const world = worldSchema.parse({ version: 1, terrain: { features: [step] } });
      const { simulation, robot, run, truth } = simulate({ world, robots: { it: { model: 'shape-shifter' } } });
      simulation.devices('it').shaper.actuator.command(shape);
      await run(4.2);
      simulation.devices('it').base.actuator.command({ forward: 0.8 });
      await run(2);
      return [truth('it').z, robot('it').devices.get('current').latest.current > 4.5];
    };
    expect(await attempt(highest)).toEqual([expect.closeTo(highest, 6), false]);
    expect(await attempt(highest + 0.01)).toEqual([0, true]);
  },
);

describe('go-to-coordinates, on a plain rover', () => {
  const drive = (declination, inputs = '') =>
    runText(`version: 1
world:
  earth: { origin: 33 S 70 W, declination: 30 deg, gpsGaps: [{ at: 1 s, lasting: 1 h }] }
  referee: { kind: destination, robot: robot, goal: 33 0 0.2 S 70 W, within: 50 cm }
model:
  size: { length: 30 cm, width: 30 cm, height: 10 cm }
  devices:
    base: { kind: base, track: 25 cm, topSpeed: 2 m/s }
    odometry: { kind: odometry, period: 100 ms }
    gps: { kind: gps }
    compass: { kind: compass }
services: [locate-by-gps: ${declination}]
do: { go-to-coordinates: { to: 33 0 0.2 S 70 W, tolerance: 20 cm, ${inputs} } }`);

  it('dead-reckons there with a failed receiver, if it is told the declination', async () => {
    const [told, untold] = [await drive('30 deg'), await drive('0')];
    expect([told.status, untold.status]).toEqual(['success', 'failure']);
    expect(told.events).toContainEqual(expect.objectContaining({ type: 'fault', device: 'gps', t: 5 }));
  });

  it('gives up on a gap that is too long, and on a goal that is too far', async () => {
    expect((await drive('30 deg', 'longestGap: 2 s')).reason).toMatch(/no GPS fix for 2 s/);
    expect((await drive('30 deg', 'farthest: 1 m')).reason).toMatch(/Check it, or raise "farthest"/);
  });
});
