import { fuzzyMirror } from '../../algorithms/control/guide.ts';
import { ChildTracker, couldBeChild } from '../../algorithms/estimation/child-tracker.ts';
import { findStrips, isFramed, type Strips, stripFeatures } from '../../algorithms/vision/colour-strips.ts';
import type { Frame } from '../../core/values/frame.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import type { Start } from '../../sim/body.ts';
import { obeySteering } from '../../skills/index.ts';
import { problemsOf } from '../support/missions.ts';
import { type Simulated, shippedModel, simulate } from '../support/simulated.ts';
import { attempt } from '../support/skills.ts';
import { altered, collect, flawless, hold, latest, worldWith } from './by-hand.ts';

const inward = (start: Partial<Start>): Partial<Start> => ({ heading: Math.PI, ...start });

describe("the team's carrier", () => {
  test('reports no height until its first move has gone by way of the top', async () => {
    const run = simulate({ robots: { mother: { model: 'team-carrier' } } });
    const samples = collect<{ height: number }>(run, 'mother', 'lift');
    await run.run(1);
    await hold(run, 'mother', 'lift', 0.2, 7);
    expect(samples[0]).toMatchObject({ t: expect.closeTo(6, 1), sample: { height: expect.closeTo(0.25, 2) } });
    expect(samples.at(-1)?.sample).toEqual({ height: 0.2, moving: false });
  });

  const BERTHS = { platform: { x: 0.45 }, 'bay-1': { x: 0.219, z: 0.01 }, 'bay-2': { x: 0.219, z: 0.176 } };
  async function switchesWith(taken: string[], seed: number, model = shippedModel('team-carrier')) {
    const scouts = Object.entries(BERTHS).filter(([name]) => taken.includes(name));
    const robots = Object.fromEntries(
      scouts.map(([name, at]) => [name, { model: 'tracked-scout', start: inward(at) }]),
    );
    const run = simulate({ robots: { mother: { model }, ...robots }, seed });
    await run.run(0.02);
    const closed = latest<Record<string, boolean>>(run, 'mother', 'switches');
    return Object.keys(BERTHS).filter((name) => closed[name]);
  }

  test('tells every combination of its switches from one pin', async () => {
    for (let bits = 0; bits < 8; bits++) {
      const taken = Object.keys(BERTHS).filter((_, bit) => bits & (1 << bit));
      expect(await switchesWith(taken, bits)).toEqual(taken);
    }
  });

  test('misreads them with resistors that are far off, as its driver would', async () => {
    const ladder = { pullUp: 10_000, resistors: { platform: 10_000, 'bay-1': 4700, 'bay-2': 2200 }, tolerance: 0.5 };
    const model = altered('team-carrier', { switches: { ladder } });
    const readings = await Promise.all([1, 2, 3, 4].map((seed) => switchesWith(['bay-1'], seed, model)));
    expect(readings.some((closed) => closed.join() !== 'bay-1')).toBe(true);
  });
});

describe('the referee of the bays', () => {
  const parked = (start: Partial<Pose>): Simulated =>
    simulate({
      world: worldWith({ referee: { kind: 'bays', carrier: 'mother', children: { child: 'lift' } } }),
      robots: {
        mother: { model: 'team-carrier' },
        child: { model: flawless('wheeled-manipulator'), start: inward(start) },
      },
    });

  test.each([
    [0.45, []],
    [0.49, ["mother's platform moved while child straddled it, sticking out by 3.0 cm"]],
    [0.68, ["mother's platform moved while child straddled it, sticking out by 22.0 cm"]],
    [0.7, []],
  ])('judges a lift that moves with a child at %f m', async (x, fouls) => {
    const run = parked({ x });
    await hold(run, 'mother', 'lift', 0.1, 0.05);
    expect(run.fouls).toEqual(fouls);
  });

  test.each([
    [{ x: 0.45, y: 0.019 }, undefined],
    [{ x: 0.45, y: 0.021 }, "child ended 2.1 cm off the platform's centre line"],
    [{ x: 0.58 }, "child did not end on mother's platform"],
  ])('judges a child that ends at %j', (start, failure) => {
    expect(parked(start).simulation.verdict().failure).toBe(failure);
  });

  test("fails a child that touches the carrier's body", async () => {
    const run = parked({ x: 0.45 });
    await hold(run, 'child', 'base', { forward: 0.05 }, 0.4);
    expect(run.fouls).toEqual(['child touched mother']);
  });
});

describe("the mother's view of the colour strips", () => {
  const camera = shippedModel('team-carrier').devices.camera as CameraSpec;
  const setup = { camera, stripLength: 0.06, stripHeight: 0.08, stripAhead: 0.115 };

  /** The pose is from under her lens, with x along the way in. */
  async function frameOf({ x, y, heading }: Pose, mounting = {}): Promise<Frame> {
    const start = { x: 0.325 - x, y: -y, heading: heading + Math.PI };
    const mother = { model: altered('team-carrier', { camera: { yawError: 0, ...mounting } }) };
    const run = simulate({ robots: { mother, child: { model: 'wheeled-manipulator', start } } });
    await run.run(0.09);
    return latest<Frame>(run, 'mother', 'camera');
  }
  const look = async (pose: Pose, mounting = {}) => findStrips(await frameOf(pose, mounting)) as Strips;
  const featuresAt = async (y: number, heading: number) =>
    stripFeatures(await look({ x: -0.6, y, heading }), camera.width);

  test('R grows as the child turns counter-clockwise, which takes it to where U is positive', async () => {
    const [clockwise, straight, counter] = [
      await featuresAt(0, -0.5),
      await featuresAt(0, 0),
      await featuresAt(0, 0.5),
    ];
    expect(clockwise.R).toBeLessThan(-0.2);
    expect(straight.R).toBe(0);
    expect(counter.R).toBeGreaterThan(0.2);
    expect((await featuresAt(0.1, 0)).U).toBeGreaterThan(1);
  });

  test('the fuzzy rules ask for an R that leads back to the middle', () => {
    expect([-2, -1 / 3, 0, 0.1, 0.5].map(fuzzyMirror)).toEqual(
      [1, 1 / 3, 0, -1 / 7, -0.5].map((R) => expect.closeTo(R, 9)),
    );
  });

  test.each([
    { x: -1.5, y: 0.4, heading: -0.3 },
    { x: -0.6, y: -0.2, heading: 0.9 },
    { x: -0.27, y: 0.01, heading: 0.05 },
  ])('the strips place a child at %j, though the camera is tilted by 3 deg more than it says', async (pose) => {
    const strips = await look(pose, { tilt: camera.tilt - 0.05 });
    expect(couldBeChild(strips.front, setup)).toBe(true);
    const found = new ChildTracker(0, strips, setup).course;
    expect(Math.hypot(found.x - pose.x, found.y - pose.y)).toBeLessThan(-0.08 * pose.x);
    expect(Math.abs(found.heading - pose.heading)).toBeLessThan(0.15);
    expect(isFramed(await frameOf(pose, { tilt: camera.tilt - 0.05 }), strips.front)).toBe(false);
  });

  test('a strip that runs off the image is not used', async () => {
    expect(couldBeChild((await look({ x: -0.55, y: 0.29, heading: -0.1 })).front, setup)).toBe(false);
  });

  test('the red over green of its tail marker is not taken for the strip', async () => {
    const frame = await frameOf({ x: -0.8, y: 0, heading: Math.PI });
    expect(isFramed(frame, (findStrips(frame) as Strips).front)).toBe(true);
  });
});

test('a child that stops hearing its mother stops, heeds nobody else, and goes on when it hears her again', async () => {
  const far = (x: number) => ({ model: 'rover', start: { x, y: 5 } });
  const run = simulate({ robots: { robot: { model: 'wheeled-manipulator' }, mother: far(0), other: far(1) } });
  await attempt(run, obeySteering, { guide: 'mother' }, 0.1);
  async function travelWhile(from: string, forward: unknown): Promise<number> {
    const before = run.truth('robot').x;
    for (let frame = 0; frame < 25; frame++) {
      run.link.send({ from, to: 'robot', event: 'steering', data: { forward } });
      await run.run(0.08);
    }
    return run.truth('robot').x - before;
  }
  expect(await travelWhile('mother', 0.05)).toBeCloseTo(0.095, 2);
  expect(await travelWhile('other', 0.05)).toBeLessThan(0.015);
  expect(await travelWhile('mother', 'fast')).toBeCloseTo(0, 6);
  expect(await travelWhile('mother', 9)).toBeCloseTo(0.38, 1);
});

test('check finds a bad berth, a bad ladder and a world that extends itself', async () => {
  const mission = (robots: string, more = '') => `version: 1\n${more}robots:\n${robots}`;
  const mother = '  mother: { model: team-carrier, do: hold-still }\n';
  const scout = (start: string, name = 'scout') => `  ${name}: { model: tracked-scout, start: ${start} }\n`;
  const box = '{ at: {}, size: { length: 1, width: 1, height: 1 } }';
  const switches = `{ kind: switches, switches: { a: ${box}, b: ${box} }, ladder: { resistors: { a: 4700, b: 4700 } } }`;
  const wired = `  a: { do: { wait: 1 s }, model: { size: { length: 1, width: 1, height: 1 }, devices: { s: ${switches} } } }`;
  const circle = { 'a.yaml': 'version: 1\nextends: b.yaml', 'b.yaml': 'version: 1\nextends: a.yaml' };
  const problems = await Promise.all([
    problemsOf(mission(mother + scout('mother.bay-3'))),
    problemsOf(mission(scout('mother.bay-1') + mother)),
    problemsOf(mission(mother + scout('mother.bay-2') + scout('mother.Bay_2', 'twin'))),
    problemsOf(mission(wired)),
    problemsOf(mission(mother, 'world: a.yaml\n'), circle),
  ]);
  expect(problems).toEqual(
    [
      /^mission.yaml:4:41 error: mother has no bay or lift "bay-3"/,
      /^mission.yaml:3:41 error: To start aboard mother, a robot must come after it/,
      /^mission.yaml:5:\d+ error: twin starts inside scout/,
      /^mission.yaml:3:\d+ error: The ladder of a's s cannot be read. With a closed and with b closed/,
      /^b.yaml:2:10 error: The world "a.yaml" extends itself/,
    ].map((pattern) => [expect.stringMatching(pattern)]),
  );
});
