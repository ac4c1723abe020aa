import { inspect } from 'node:util';
import { NEVER } from 'rxjs';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { DistortingLens } from '../../algorithms/vision/distortion.ts';
import { intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import { byName } from '../../core/contracts/define-device.ts';
import { modelSchemaOf } from '../../core/world/robot-model.ts';
import { defineDevice, loadMission, mass, z } from '../../index.ts';
import { recipeOf, renderFrame } from '../../sim/camera/frame.ts';
import { createScene } from '../../sim/camera/scene.ts';
import { start } from '../devices/start.ts';
import { problemsOf } from '../support/missions.ts';
import { robotModelSchema, simulate } from '../support/simulated.ts';
import { actuator, collect, latest, worldWith } from './by-hand.ts';

const size = { length: 0.2, width: 0.2, height: 0.2 };
const written = (devices, more = {}) => ({ version: 1, name: 'bot', size, devices, ...more });
const modelOf = (devices, more = {}) => robotModelSchema.parse(written(devices, more));

describe("floor sensors' hidden errors", () => {
  /** Where each of two sensors at the centre meets a line, on a drive along x between two lines. */
  async function linesMet(errors, metres: number, forward: number, seed = 1) {
    const floor = { kind: 'floor', sensors: { one: {}, two: {} }, errors };
    const model = modelOf({ base: { kind: 'base', track: 0.2, topSpeed: 5 }, floor });
    const world = worldWith({ step: '5 ms', lines: { from: { x: 0, y: 0 }, to: { x: 99, y: 1 } } });
    const run = simulate({ hiddenErrors: true, seed, world, robots: { bot: { model, start: { x: 0.45, y: 0.25 } } } });
    const samples = collect<Record<string, boolean>>(run, 'bot', 'floor');
    actuator(run, 'bot', 'base').command({ forward });
    await run.run(metres / forward);
    return ['one', 'two'].map((name) =>
      samples
        .filter(({ sample }, at) => sample[name] && !samples[at - 1]?.sample[name])
        .map(({ t }) => 0.45 + forward * t),
    );
  }

  test('each is off its place by a draw of its own, within the offset', async () => {
    const misses: number[] = [];
    for (const seed of [1, 2, 3, 4])
      misses.push(...(await linesMet({ offset: '1 cm' }, 0.05, 0.1, seed)).map(([x]) => x - 0.485));
    expect(Math.max(...misses.map(Math.abs))).toBeLessThan(0.011);
    expect(Math.max(...misses) - Math.min(...misses)).toBeGreaterThan(0.008);
    expect(misses[0]).not.toBe(misses[1]);
  });

  test('each misses its own share of whole lines', async () => {
    const [one, two] = await linesMet({ missedLines: '30 %' }, 40, 5);
    expect(Math.abs(one.length + two.length - 0.7 * 160)).toBeLessThan(15);
    expect(one).not.toEqual(two);
  });

  test('all see the same false lines, at about the stated rate', async () => {
    const [one, two] = await linesMet({ falseLines: 1 }, 40, 5);
    expect(Math.abs(one.length - 80 - 40)).toBeLessThan(18);
    expect(one).toEqual(two);
  });
});

test("a gyro's hidden scale error makes it read more than it turns", async () => {
  const model = modelOf({
    base: { kind: 'base', track: 0.2, topSpeed: 1 },
    imu: { kind: 'imu', errors: { scale: '5 %' } },
  });
  const run = simulate({ hiddenErrors: true, robots: { bot: { model } } });
  actuator(run, 'bot', 'base').command({ turn: 1 });
  await run.run(1.001);
  expect(latest(run, 'bot', 'imu').heading / run.truth('bot').heading).toBeCloseTo(1.05, 4);
});

describe("a base's hidden errors", () => {
  async function driven(errors, command, spec = {}) {
    const base = { kind: 'base', track: 0.2, topSpeed: 1, ...spec, errors };
    const run = simulate({
      hiddenErrors: true,
      robots: { bot: { model: modelOf({ base, odometry: { kind: 'odometry' } }) } },
    });
    actuator(run, 'bot', 'base').command(command);
    await run.run(1.001);
    return { truth: run.truth('bot'), counted: latest(run, 'bot', 'odometry') };
  }

  test.each([
    // The errors and the command; then where it truly gets to in a second, and what its encoders count.
    [{ deadBand: '2 cm/s' }, { forward: 0.019 }, { x: 0 }, { x: 0 }],
    [{ deadBand: '2 cm/s' }, { forward: -0.021 }, { x: -0.021 }, { x: -0.021 }],
    [{ deadBand: { left: '2 cm/s' } }, { forward: 0.01 }, { heading: 0.05 }, { heading: 0.05 }],
    [{ friction: '2 cm/s' }, { forward: -0.1 }, { x: -0.08 }, { x: -0.08 }],
    [{ speed: '-10 %' }, { forward: 0.1 }, { x: 0.09 }, { x: 0.09 }],
    [{ gain: { left: '2 %', right: '-2 %' } }, { forward: 0.1 }, { heading: -0.02 }, { heading: -0.02 }],
    [{ reverseGain: '10 %', platformGain: '50 %' }, { forward: 0.1 }, { x: 0.1 }, { x: 0.1 }],
    [{ reverseGain: '10 %' }, { forward: -0.1 }, { x: -0.11 }, { x: -0.11 }],
    [{ wheelSize: '5 %' }, { forward: 0.1 }, { x: 0.105 }, { x: 0.1 }],
    [{ track: '25 %' }, { turn: 1 }, { heading: 0.8 }, { heading: 1 }],
  ])('%j, driven at %j', async (errors, command, truth, counted) => {
    const near = (pose) => Object.fromEntries(Object.entries(pose).map(([key, to]) => [key, expect.closeTo(to, 5)]));
    expect(await driven(errors, command)).toMatchObject({ truth: near(truth), counted: near(counted) });
  });

  test('a hidden dead band adds to a stated one', async () => {
    const gone = async (forward) => (await driven({ deadBand: 0.01 }, { forward }, { deadBand: 0.02 })).truth.x;
    expect([await gone(0.029), await gone(0.031)]).toEqual([0, expect.closeTo(0.031, 5)]);
  });

  test('a longer lag loses ground, and a mismatch turns it', async () => {
    const { truth } = await driven({ lag: '100 %' }, { forward: 0.1 }, { lag: 0.05 });
    expect(truth.x).toBeCloseTo(0.1 * (1 - 0.095), 4);
    const veered = await driven({ lagMismatch: '20 %' }, { forward: 0.1 }, { lag: 0.1 });
    expect(veered.truth.heading).toBeCloseTo((-0.1 * 0.02) / 0.2, 4);
  });

  test("its gain on a platform counts only on another robot's", async () => {
    const model = modelOf({ base: { kind: 'base', track: 0.2, topSpeed: 1, errors: { platformGain: '50 %' } } });
    const robots = { mother: { model: 'carrier' }, bot: { model, start: { x: 0.45 } } };
    const run = simulate({ hiddenErrors: true, robots });
    actuator(run, 'bot', 'base').command({ forward: 0.02 });
    await run.run(1.001);
    expect(run.truth('bot').x).toBeCloseTo(0.48, 3);
  });
});

describe("a camera's and a marker's hidden errors", () => {
  const CAMERA = { kind: 'camera', at: { z: 0.5 }, width: 320, height: 240, focalLength: 300, period: 0.1 };
  const marker = { at: { x: 0.1, y: 0.3, z: 0.7 }, width: 0.1, height: 0.1, colours: [['#ff0000']] };

  /** The centroid and the area of the marker, which is 1 m ahead of the lens, 30 cm to its right and 20 cm up. */
  async function seen(cameraErrors, markerErrors = {}) {
    const holder = modelOf(
      {},
      { size: { ...size, width: 1, height: 1 }, colour: '#000000', markers: [{ ...marker, errors: markerErrors }] },
    );
    const run = simulate({
      hiddenErrors: true,
      world: worldWith({ light: { floor: '#000000', sky: '#000000' } }),
      robots: {
        bot: { model: modelOf({ camera: { ...CAMERA, errors: cameraErrors } }) },
        holder: { model: holder, start: { x: 1.1, heading: Math.PI } },
      },
    });
    await run.run(0.01);
    const frame = latest(run, 'bot', 'camera');
    const sums = { u: 0, v: 0, area: 0 };
    for (let v = 20; v < 110; v++)
      for (let u = 200; u < 300; u++) {
        const share = (frame.pixel(u, v) >> 16) / 255;
        Object.assign(sums, { u: sums.u + u * share, v: sums.v + v * share, area: sums.area + share });
      }
    return { right: sums.u / sums.area - 159.5, up: 119.5 - sums.v / sums.area, area: sums.area, frame };
  }

  const [cos, sin] = [Math.cos(toRadians(5)), Math.sin(toRadians(5))];
  test.each([
    [{}, {}, 90, 60],
    [{ focalLength: '3 %' }, {}, 92.7, 61.8],
    [{ principalPoint: { u: 8, v: 5 } }, {}, 98, 55],
    [{ at: { y: '1 cm' } }, {}, 93, 60],
    [{ roll: '5 deg' }, {}, 90 * cos - 60 * sin, 60 * cos + 90 * sin],
    [{ tilt: '5 deg' }, {}, 90 / (cos + 0.2 * sin), (300 * (0.2 * cos - sin)) / (cos + 0.2 * sin)],
    // r^2 is 0.13 at its centre, and 0.141 as a weighted mean over its area.
    [{ k1: -0.2 }, {}, 90 * (1 - 0.2 * 0.141), 60 * (1 - 0.2 * 0.141)],
    [{}, { sideways: '1 cm', up: '2 cm' }, 93, 66],
  ])('%j and %j move the marker to %d, %d', async (camera, askew, right, up) => {
    expect(await seen(camera, askew)).toMatchObject({ right: expect.closeTo(right, 0.7), up: expect.closeTo(up, 0.7) });
  });

  test('a marker that is askew does not sink into its robot, and a rolled one lifts its right corner', async () => {
    expect((await seen({}, { lean: '1 deg', facing: '-1 deg' })).area / 30 ** 2).toBeCloseTo(1, 1);
    const { frame } = await seen({}, { roll: '20 deg' });
    expect([frame.pixel(258, 43), frame.pixel(241, 43)]).toEqual([0xff0000, 0]);
  });

  test('with any lens, each pixel is what a pinhole shows where the lens takes it from', async () => {
    const run = simulate({ world: 'docking', hiddenErrors: true, robots: DOCKING });
    await run.run(0.2);
    const recipe = { ...recipeOf(latest(run, 'scout', 'camera')), noise: 0 };
    const distortion = { k1: -0.35, k2: 0.12, p1: 0.004, p2: -0.003, k3: -0.01 };
    const scene = createScene(run.world, run.placements);
    const viewWith = (more) => renderFrame(scene, { ...recipe, view: { ...recipe.view, ...more } });
    const [bent, straight] = [viewWith({ distortion }), viewWith({ distortion: undefined })];
    const lens = new DistortingLens(intrinsicsOf(recipe.view), distortion);
    const wrong = [];
    const colours = new Set();
    for (let index = 0; index < 636 * 476; index += 23) {
      const [u, v] = [2 + (index % 636), 2 + Math.floor(index / 636)];
      const colour = straight.pixel(u, v);
      if ([-2, 2].some((du) => [-2, 2].some((dv) => straight.pixel(u + du, v + dv) !== colour))) continue;
      const at = lens.distort(u, v);
      colours.add(colour);
      if (bent.pixel(Math.round(at.u), Math.round(at.v)) !== colour) wrong.push([u, v]);
    }
    expect([wrong, colours.size > 4]).toEqual([[], true]);
  });

  test("a frame's time does not give away how late it is", async () => {
    const camera = { ...CAMERA, latency: 0.1, errors: { latency: '30 %' } };
    const run = simulate({ hiddenErrors: true, robots: { bot: { model: modelOf({ camera }) } } });
    const frames = collect(run, 'bot', 'camera');
    await run.run(0.2);
    expect(frames).toMatchObject([{ t: expect.closeTo(0.13), sample: { time: expect.closeTo(0.03) } }]);
  });
});

const DOCKING = { mother: { model: 'carrier' }, scout: { model: 'tracked-scout', start: { x: 1.2, heading: 3 } } };

test('nothing that a skill is given leads to a hidden error, or to its bounds', async () => {
  const run = simulate({ world: 'docking', hiddenErrors: true, robots: DOCKING });
  const given = [];
  start(run, 'scout', {
    reads: ['camera'],
    drives: ['base'],
    run(context) {
      given.push(context, context.camera.spec, context.base.spec);
      context.camera.frames$.subscribe((frame) => given.push(frame, Object.getPrototypeOf(frame), frame.pixel(0, 0)));
      return NEVER;
    },
  });
  await run.run(0.4);
  const reach = (value) => inspect(value, { depth: null, showHidden: true, getters: true, maxArrayLength: null });
  const text = reach(given);
  const truth = recipeOf(latest(run, 'scout', 'camera'));
  const secrets = [...run.placements.flatMap(({ errors }) => Object.values(errors)), truth.view.focalLength];
  expect(secrets.length).toBeGreaterThan(30);
  expect([text.includes('focalLength: 679'), reach(truth).includes(String(secrets.at(-1)))]).toEqual([true, true]);
  expect(secrets.filter((secret) => text.includes(String(Math.abs(secret))))).toEqual([]);
  expect(text).not.toMatch(/lagMismatch|principalPoint|recipe/);
});

test("a kind of one's own has errors too: fixed, drawn, by part, and zero where the model is silent", () => {
  const errors = { tare: mass, drift: mass, corners: z.object({ front: mass, back: mass }), other: mass };
  const seen = [];
  const scales = defineDevice({
    ...{ kind: 'scales', summary: 'Weighs.', sample: { load: mass }, errors },
    simulate: (context) => seen.push(context) && { read: () => ({ load: context.errors.tare }) },
  });
  const kinds = byName([scales]);
  const given = { tare: '20 g', drift: { between: ['1 g', '2 g'] }, corners: { within: '5 g', back: '1 kg' } };
  const model = modelSchemaOf(kinds).parse(written({ scales: { kind: 'scales', errors: given } }));
  for (const seed of [1, 1, 2]) simulate({ kinds, seed, hiddenErrors: true, robots: { bot: { model } } });
  const [first, again, other] = seen.map((context) => context.errors);
  const corners = { front: expect.closeTo(0, 2), back: 1 };
  expect(first).toEqual({ tare: 0.02, drift: expect.closeTo(0.0015, 3), corners, other: 0 });
  expect([again.drift === first.drift, other.drift === first.drift]).toEqual([true, false]);
  expect(seen[0].spec).toEqual({ kind: 'scales' });
  const declare = (more) => () => defineDevice({ kind: 'x', summary: 'X.', sample: { load: mass }, ...more });
  expect(declare({ errors: { mood: z.string() } })).toThrow('"mood" of its errors must be a number that can be zero');
});

test.each([
  ['{ gian: 2 % }', /Did you mean "gain"/],
  ['{ deadBand: 2 cm }', /"2 cm" is a length/],
  ['{ deadBand: { within: 1 cm/s } }', /both sides of zero/],
  ['{ gain: { left: { between: [2 %, 1 %] } } }', /between: \[least, most\]/],
  ['{ gain: { between: [1 %, 2 deg] } }', /"2 deg" is an angle/],
  ['{ gain: { within: 1 %, between: [0, 1 %] } }', /not both/],
  ['{ gain: [-1 %, 1 %] }', /between: \[least, most\]/],
  ['{ speed: { left: 1 % } }', /"left"/],
  ['{ track: 4 }', /needs its unit, as in "4 %"/],
  ['{ deadBand: { left: { between: [0, 1.5] } } }', /"1.5 cm\/s"/],
  ['{ speed: -100 % }', /above -100 %/],
])('the errors %s are refused', async (errors, message) => {
  const base = `{ kind: base, track: 0.2, topSpeed: 1, errors: ${errors} }`;
  const text = `version: 1\nmodel:\n  size: ${JSON.stringify(size)}\n  devices: { base: ${base} }\ndo: { wait: 1 s }\n`;
  expect(await problemsOf(text)).toEqual([expect.stringMatching(message)]);
});

describe('the errors of a plan', () => {
  const scoutsErrors = async (options) => (await loadMission('dock')).plan(options).robots[1].errors;

  test('are scaled, all or by name, and no other draw shifts', async () => {
    const usual = await scoutsErrors({ seed: 3 });
    expect(await scoutsErrors({ seed: 4 })).not.toEqual(usual);
    expect(new Set(Object.values(await scoutsErrors({ seed: 3, errors: 0 })))).toEqual(new Set([0]));
    expect(await scoutsErrors({ seed: 3, errors: [2, 'Scout.camera = 100 %', 'roll=0'] })).toMatchObject({
      'base.gain.left': 2 * usual['base.gain.left'],
      'camera.tilt': usual['camera.tilt'],
      'camera.roll': 0,
    });
  });

  test.each([
    ['camera.rol=2', 'Did you mean "camera.roll"?'],
    ['-1', 'Write a factor from 0 to 100'],
    ['roll', 'Write a factor from 0 to 100'],
  ])('cannot be scaled by %s', (errors, message) => expect(scoutsErrors({ errors })).rejects.toThrow(message));
});
