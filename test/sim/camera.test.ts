import fc from 'fast-check';
import { toDegrees, toRadians } from '../../algorithms/geometry/angles.ts';
import type { Frame } from '../../core/values/frame.ts';
import type { Pose } from '../../core/values/pose.ts';
import { type Recipe, recipeOf, renderFrame } from '../../sim/camera/frame.ts';
import { createScene, type Face, facesOf } from '../../sim/camera/scene.ts';
import { type Simulated, shippedModel, simulate, simulateDocking } from '../support/simulated.ts';
import { actuator, altered, collect, deviation, latest, mean, worldWith } from './by-hand.ts';

const red = (colour: number): number => colour >> 16;
const green = (colour: number): number => (colour >> 8) & 255;
const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);

async function firstFrame(run: Simulated): Promise<Frame> {
  await run.run(0.13);
  return latest(run, 'scout', 'camera');
}

const again = (run: Simulated, recipe: Recipe): Frame => renderFrame(createScene(run.world, run.placements), recipe);

/** What a scout with a perfect camera sees, with that camera above the origin and looking along x. */
function cleanView(fields: object): Promise<Frame> {
  const model = altered('tracked-scout', { camera: { noise: 0, yawError: 0 } });
  return firstFrame(simulate({ world: worldWith(fields), robots: { scout: { model, start: { x: -0.08 } } } }));
}

describe('the projection', () => {
  // From Zhao's slope model, for a marker 15 cm wide and 23 cm above the camera. His x is to the right, and y ahead.
  test.each([
    [0, 0.6, 70, -0.13099, 150.0],
    [0, 0.6, 110, 0.13099, 150.0],
    [0.1, 1, 80, -0.0389, 99.5],
    [0, 0.47, 89, -0.00782, 198.3],
  ])('a marker at (%f, %f) and %f deg has a slope of %f and is %f pixels wide', async (x, y, normal, slope, width) => {
    const marker = { at: { x: y, y: -x, z: 0.38 }, facing: toRadians(normal + 90), width: 0.15, height: 0.04 };
    const frame = await cleanView({
      light: { sky: '#000000' },
      patches: [{ ...marker, colours: [['#ff0000'], ['#00ff00']] }],
    });
    const rows = range(0, 400);
    const inColumn = (u: number, channel: typeof red) => rows.map((v) => channel(frame.pixel(u, v)) / 255);
    const sum = (values: number[]): number => mean(values) * values.length;
    /** Where red ends in a column, to a fraction of a pixel. */
    const boundary = (u: number): number => {
      const reds = inColumn(u, red);
      const from = reds.lastIndexOf(1);
      return from - 0.5 + sum(reds.slice(from));
    };
    const middle = Math.round(319.5 + (679 * x) / (y * Math.cos(toRadians(15)) + 0.23 * Math.sin(toRadians(15))));
    const reach = Math.floor(width * 0.4);
    const [left, right] = [boundary(middle - reach), boundary(middle + reach)];
    expect((right - left) / (2 * reach)).toBeCloseTo(slope, 3);

    const onBoundary = (u: number): number => frame.pixel(u, Math.round((left + right) / 2 + slope * (u - middle)));
    const covered = range(middle - 120, middle + 120).map((u) => (red(onBoundary(u)) + green(onBoundary(u))) / 255);
    expect(Math.abs(sum(covered) - width)).toBeLessThan(0.25);
  });

  test('a calibrated camera on a pan servo shows a point where its own fx, fy, u0 and v0 put it', async () => {
    const optics = { focalLength: 500, verticalFocalLength: 600, principalPoint: { u: 300, v: 200 } };
    const model = altered('tracked-scout', { camera: { noise: 0, yawError: 0, tilt: 0, ...optics } });
    // To the camera's left, 1 m away: 20 cm to the right of its axis once it has panned, and 10 cm above.
    const spot = { at: { x: 0.2, y: 1, z: 0.25 }, facing: '-90 deg', width: 0.006, height: 0.006, colours: [['red']] };
    const run = simulate({ world: worldWith({ patches: [spot] }), robots: { scout: { model, start: { x: -0.08 } } } });
    actuator(run, 'scout', 'pan').command(Math.PI / 2);
    await run.run(0.6);
    const frame = latest<Frame>(run, 'scout', 'camera');
    const isRed = (u: number, v: number): boolean => red(frame.pixel(u, v)) > 2 * green(frame.pixel(u, v));
    expect([isRed(400, 140), isRed(403, 140), isRed(400, 143)]).toEqual([true, false, false]);
  });

  test('an edge shows its place to a twentieth of a pixel', async () => {
    for (const shift of [0, 0.1, 0.25, 0.5, 0.77]) {
      // On the camera's axis, 1 m away, a pixel is 1/679 m.
      const at = { x: Math.cos(toRadians(15)), y: -shift / 679, z: 0.15 + Math.sin(toRadians(15)) };
      const frame = await cleanView({
        patches: [{ at, facing: Math.PI, width: 0.2, height: 0.2, colours: [['#ff0000', '#000000']] }],
      });
      const lit = mean(range(310, 330).map((u) => red(frame.pixel(u, 240)) / 255)) * 20;
      expect(Math.abs(309.5 + lit - (319.5 + shift))).toBeLessThan(0.05);
    }
  });

  test('a nearer thing hides a patch, and a patch has no back', async () => {
    const patch = { at: { x: 2, z: 0.7 }, facing: Math.PI, width: 1, height: 1, colours: [['#ff0000']] };
    const box = { at: { x: 1, y: 0 }, size: { length: 0.1, width: 0.1, height: 1 }, colour: '#00ff00' };
    expect((await cleanView({ patches: [patch] })).pixel(320, 240)).toBe(0xff0000);
    expect(red((await cleanView({ patches: [patch], obstacles: [box] })).pixel(320, 240))).toBe(0);
    expect((await cleanView({ patches: [{ ...patch, facing: 0 }] })).pixel(320, 240)).toBe(0xc8c8c8);
  });

  test('from anywhere, each pixel away from an edge is what a plain ray caster finds', async () => {
    const run = simulateDocking();
    const recipe = recipeOf(await firstFrame(run));
    const faces = facesOf(createScene(run.world, run.placements), recipe.bodies);
    const spots = fc.record({ x: fc.nat(30), y: fc.nat(30), z: fc.nat(7), turn: fc.nat(20), tilt: fc.nat(10) });
    let compared = 0;
    const property = fc.property(spots, (spot) => {
      const [x, y] = [spot.x / 10 - 1.51, spot.y / 10 - 1.52];
      const heading = Math.atan2(-y, -x) + spot.turn / 10 - 1;
      const view = { ...recipe.view, x, y, z: 0.033 + spot.z / 10, heading, tilt: spot.tilt / 10 - 0.5 };
      const frame = again(run, { ...recipe, view, noise: 0, brightness: 1 });
      for (let index = 0; index < 640 * 480; index += 3989) {
        const [u, v] = [index % 640, Math.floor(index / 640)];
        const [first, ...others] = [-0.5, 0.5].flatMap((du) =>
          [-0.5, 0.5].map((dv) => cast(faces, view, u + du, v + dv)),
        );
        if (!first || others.some((other) => other !== first)) continue;
        expect(green(frame.pixel(u, v))).toBe(Math.round(green(first.colour) * first.shade));
        compared += 1;
      }
    });
    fc.assert(property, { numRuns: 30 });
    expect(compared).toBeGreaterThan(300);
  });
});

describe('the nominal conditions', () => {
  test('a frame arrives every 130 ms, and shows the world as it was one frame before', async () => {
    const run = simulateDocking();
    const frames = collect<Frame>(run, 'scout', 'camera');
    actuator(run, 'scout', 'base').command({ turn: 1 });
    await run.run(0.26);
    const then: Pose = run.truth('scout');
    await run.run(0.2);
    expect(frames.map(({ t, sample }) => [t, sample.time])).toEqual([
      [0.13, 0],
      [0.26, 0.13],
      [0.39, 0.26],
    ]);
    expect(recipeOf(frames[2]?.sample).bodies.scout?.heading).toBe(then.heading);
  });

  test('noise has a sigma of 4, Gaussian tails, and no likeness between channels, neighbours or frames', async () => {
    const run = simulateDocking();
    const [frame, next] = [await firstFrame(run), await firstFrame(run)];
    const clean = again(run, { ...recipeOf(frame), noise: 0 });
    const noiseOf = (noisy: Frame, channel: typeof red, offset = 0): number[] =>
      range(offset, offset + 40_000).map((index) => {
        const [u, v] = [index % 640, Math.floor(index / 640)];
        return channel(noisy.pixel(u, v)) - channel(clean.pixel(u, v));
      });
    const noise = noiseOf(frame, red);
    expect(Math.abs(mean(noise))).toBeLessThan(0.08);
    expect(mean(noise.map((value) => Number(Math.abs(value) > 8)))).toBeCloseTo(0.034, 2);
    const blue = (colour: number): number => colour & 255;
    const others = [noiseOf(frame, green), noiseOf(frame, blue), noiseOf(frame, red, 1), noiseOf(frame, red, 640)];
    for (const other of [...others, noiseOf(next, red)]) {
      expect(deviation(other)).toBeCloseTo(4.01, 1);
      expect(Math.abs(mean(other.map((value, index) => value * (noise[index] ?? 0)))) / 16).toBeLessThan(0.02);
    }
  });

  test('each trial draws a brightness from 0.6 to 1.2 and a yaw error of up to 1 deg, which the spec hides', async () => {
    const [brightnesses, yaws]: [number[], number[]] = [[], []];
    for (let seed = 0; seed < 80; seed++) {
      const run = simulateDocking({ heading: 0, seed });
      const frame = await firstFrame(run);
      brightnesses.push(mean(range(0, 640).map((u) => red(frame.pixel(u, 479)))) / 0x78);
      yaws.push(toDegrees(recipeOf(frame).view.heading));
      expect(run.simulation.devices('scout').camera?.spec).toEqual(shippedModel('tracked-scout').devices.camera);
    }
    expect([Math.min(...brightnesses), Math.max(...brightnesses)]).toEqual([
      expect.closeTo(0.6, 1),
      expect.closeTo(1.2, 1),
    ]);
    expect([Math.min(...yaws), Math.max(...yaws)]).toEqual([expect.closeTo(-0.96, 1), expect.closeTo(0.96, 1)]);
  });

  test('a scout that turns on the spot sees at least six red or green patches', async () => {
    const run = simulateDocking({ distance: 1.5, bearing: 2 });
    const recipe = recipeOf(await firstFrame(run));
    const headings = range(0, 360).map((degrees) => {
      const frame = again(run, { ...recipe, noise: 0, view: { ...recipe.view, heading: toRadians(degrees) } });
      return range(0, 96).some((row) => red(frame.pixel(320, row * 5)) !== green(frame.pixel(320, row * 5)));
    });
    expect(headings.filter((coloured, index) => coloured && !headings.at(index - 1)).length).toBeGreaterThanOrEqual(6);
  });

  test("the carrier's marker is red at top left, and 23 cm above the scout's camera", async () => {
    const run = simulateDocking({ distance: 1.08 });
    const frame = await firstFrame(run);
    const v = Math.round(239.5 - 679 * Math.tan(Math.atan(0.23) - toRadians(15)));
    const corners = [-2, 2].flatMap((down) => [295, 345].map((u) => frame.pixel(u, v + down)));
    expect(corners.map((colour) => (red(colour) > green(colour) ? 'red' : 'green')).join()).toBe('red,green,green,red');
  });
});

describe('a frame', () => {
  test('is the same when rendered again from its stored recipe, in whatever order it is read', async () => {
    const run = simulateDocking({ distance: 0.7, bearing: 0.3, heading: 3.4 });
    const frame = await firstFrame(run);
    const copy = again(run, JSON.parse(JSON.stringify(recipeOf(frame))));
    const indices = range(0, 20_000).map((index) => index * 15);
    const read = (from: Frame) => (index: number) => from.pixel(index % 640, Math.floor(index / 640));
    const forward = indices.map(read(frame));
    expect(indices.toReversed().map(read(copy)).reverse()).toEqual(forward);
    expect(indices.map(read(frame))).toEqual(forward);
  });

  test.each([
    [640, 0],
    [0, 480],
    [-1, 0],
    [0.5, 0],
    [0, Number.NaN],
  ])('refuses to give the pixel (%f, %f)', async (u, v) => {
    const frame = await firstFrame(simulateDocking());
    expect(() => frame.pixel(u, v)).toThrow('is not a pixel of a picture 640 wide and 480 high');
  });
});

/** The nearest face along one ray, by intersecting each rectangle in three dimensions. */
function cast(faces: readonly Face[], view: Recipe['view'], u: number, v: number): Face | undefined {
  const [left, up] = [(319.5 - u) / view.focalLength, (239.5 - v) / view.focalLength];
  const level = Math.cos(view.tilt) - up * Math.sin(view.tilt);
  const [cos, sin] = [Math.cos(view.heading), Math.sin(view.heading)];
  const ray = {
    x: level * cos - left * sin,
    y: level * sin + left * cos,
    z: Math.sin(view.tilt) + up * Math.cos(view.tilt),
  };
  type Vector = typeof ray;
  const from = (a: Vector, b: Vector): Vector => ({ x: b.x - a.x, y: b.y - a.y, z: b.z - a.z });
  const volume = (a: Vector, b: Vector, c: Vector): number =>
    a.x * (b.y * c.z - b.z * c.y) - a.y * (b.x * c.z - b.z * c.x) + a.z * (b.x * c.y - b.y * c.x);
  let nearest: { face?: Face; depth: number } = { depth: Infinity };
  for (const face of faces) {
    const [corner, next, , last] = face.corners as [Vector, Vector, Vector, Vector];
    const [along, across, toLens] = [from(corner, next), from(corner, last), from(corner, view)];
    // Cramer's rule for lens + depth * ray = corner + s * along + t * across.
    const facing = -volume(along, across, ray);
    const depth = volume(along, across, toLens) / facing;
    const inside = [volume(toLens, across, ray), volume(along, toLens, ray)].every((s) => s <= 0 && -s <= facing);
    if (facing > 0 && inside && depth > 0 && depth < nearest.depth) nearest = { face, depth };
  }
  return nearest.face;
}
