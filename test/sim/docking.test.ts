import { toRadians } from '../../algorithms/geometry/angles.ts';
import { bearingTo, distanceBetween, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import { type Simulated, simulate, simulateDocking } from '../support/simulated.ts';
import { actuator, collect, flawless, hold, latest, notes } from './by-hand.ts';

/** A scout with flawless tracks, which stands on the platform unless it is told otherwise. */
const setUp = (start: Partial<Pose> = {}, scout = flawless('tracked-scout')): Simulated =>
  simulate({
    world: 'docking',
    robots: {
      mother: { model: flawless('carrier') },
      scout: { model: scout, start: { x: 0.45, heading: Math.PI, ...start } },
    },
  });

const creep = (run: Simulated, metres: number): Promise<void> =>
  hold(run, 'scout', 'base', { forward: Math.sign(metres) * 0.05 }, Math.abs(metres) / 0.05);

const liftTo = (run: Simulated, height: number): Promise<void> => hold(run, 'mother', 'lift', height, 3);

async function liftAndEnter(run: Simulated, { height = 0.1, metres = 0.225 } = {}): Promise<string | undefined> {
  await liftTo(run, height);
  await creep(run, metres);
  return run.simulation.verdict().failure;
}

describe('the lift and the bay', () => {
  test('a scout drives onto the platform, is lifted, drives in, and can leave the same way', async () => {
    const run = setUp({ x: 0.8 });
    const switches = collect<Record<string, boolean>>(run, 'mother', 'switches');
    await creep(run, 0.35);
    expect(await liftAndEnter(run)).toBeUndefined();
    expect(run.truth('scout')).toMatchObject({ x: expect.closeTo(0.225, 6), z: 0.1 });
    await liftTo(run, 0);
    expect(run.truth('scout').z).toBe(0.1);

    await liftTo(run, 0.1);
    await creep(run, -0.25);
    await liftTo(run, 0);
    expect(run.truth('scout').z).toBe(0);
    const closed = switches.map(({ sample }) =>
      Object.keys(sample)
        .filter((name) => sample[name])
        .join(),
    );
    expect(closed).toEqual(['', 'platform', '', 'bay', '', 'platform', '']);
    expect(run.fouls).toEqual([]);
  });

  test('the lift moves at its speed, stays where it is stopped, and refuses a height beyond its travel', async () => {
    const run = setUp();
    await hold(run, 'mother', 'lift', 0.2, 1);
    expect(latest(run, 'mother', 'lift')).toEqual({ height: expect.closeTo(0.05, 9), moving: true });
    await run.run(1);
    expect(latest(run, 'mother', 'lift')).toEqual({ height: expect.closeTo(0.05, 9), moving: false });
    expect(run.truth('scout').z).toBeCloseTo(0.05, 9);
    expect(() => actuator(run, 'mother', 'lift').command(0.3)).toThrow('from 0 to 0.25 m, and cannot reach 0.3');
  });

  test.each([
    ['on her platform', 0],
    ['in her bay', 0.225],
  ])('the mother takes a child %s along', async (_, metres) => {
    const run = setUp();
    await liftAndEnter(run, { metres });
    await hold(run, 'mother', 'base', { forward: 0.3, turn: 0.5 }, 3);
    const aboard = relativeTo(run.truth('mother'), run.truth('scout'));
    expect(distanceBetween(aboard, { x: 0.45 - metres, y: 0 })).toBeCloseTo(0, 6);
    expect(run.fouls).toEqual([]);
  });

  test('the lift jams when a child straddles it', async () => {
    const run = setUp();
    await liftAndEnter(run, { metres: 0.06 });
    await liftTo(run, 0);
    expect(latest(run, 'mother', 'lift')).toEqual({ height: expect.closeTo(0.095, 2), moving: false });
    expect(run.fouls).toEqual([expect.stringContaining('at the wrong height')]);
  });

  test('a child that backs off the raised platform falls once it has left the edge', async () => {
    const run = setUp();
    await liftAndEnter(run, { metres: -0.2 });
    expect(run.truth('scout').z).toBe(0.1);
    await creep(run, -0.02);
    expect(run.truth('scout').z).toBe(0);
  });

  test("the entrance is on the mother's front face, and heads outward", async () => {
    const run = setUp({ x: 2 });
    await hold(run, 'mother', 'base', { turn: Math.PI / 2 }, 1);
    const { x, y, heading } = run.truth('mother.entrance');
    expect([x, y, heading]).toEqual([0, 0.325, Math.PI / 2].map((value) => expect.closeTo(value, 9)));
  });
});

describe('the docking referee', () => {
  test('passes a child that is 9 mm off centre, and gives its errors', async () => {
    const run = setUp({ y: 0.009 });
    expect(await liftAndEnter(run)).toBeUndefined();
    expect(run.simulation.verdict().metrics).toEqual({
      lateralError: expect.closeTo(0.009, 9),
      headingError: expect.closeTo(0, 9),
      clearance: expect.closeTo(0.001, 9),
      collisions: 0,
      drags: 0,
    });
  });

  test.each([
    [{ y: 0.011 }, {}, "scout touched the entrance of mother's bay: 1.10 cm off centre and 0.0 deg off straight"],
    [{ heading: toRadians(183) }, {}, "scout touched a wall of mother's bay"],
    [{}, { height: 0 }, "scout touched mother's body at the wrong height: 10.00 cm below the bay's floor"],
    [{}, { height: 0.14 }, "scout touched mother's body at the wrong height: 4.00 cm above the bay's floor"],
    [{}, { metres: 0.3 }, "scout touched the back wall of mother's bay"],
    [{ x: 0.7 }, {}, "scout touched the edge of mother's raised platform"],
    [{ x: 0.6 }, { metres: 0 }, "scout touched the edge of mother's raised platform"],
    [{ x: -0.5, heading: 0 }, {}, /^scout touched mother's body$/],
    [{ heading: 0 }, { metres: -0.225 }, 'scout crossed the entrance out of line: 0.00 cm off centre and 180.0 deg'],
  ])('calls a foul at once on a start of %j with %j', async (start, moves, reason) => {
    const run = setUp(start);
    const failure = await liftAndEnter(run, moves);
    expect(failure).toMatch(reason);
    expect(run.fouls).toEqual([failure]);
  });

  test('applies the inequality even to a child that touches nothing', async () => {
    const narrow = { ...flawless('tracked-scout'), size: { length: 0.18, width: 0.1, height: 0.16 } };
    const run = setUp({ y: 0.062, heading: toRadians(205) }, narrow);
    expect(await liftAndEnter(run, { metres: 0.05 })).toMatch('crossed the entrance out of line');
    expect(run.simulation.verdict().metrics.collisions).toBe(0);
  });

  test('fails a run that ends short of the bay or of its switch, without calling a foul', async () => {
    const run = setUp();
    expect(await liftAndEnter(run, { metres: 0.03 })).toBe("scout never entered mother's bay");
    expect(await liftAndEnter(run, { metres: 0.18 })).toBe('scout entered the bay, but did not end on its switch');
    expect(run.fouls).toEqual([]);
  });

  test('counts it when the mother is the one who touches', async () => {
    const run = setUp({ x: 0, y: 0.4, heading: 0 });
    await hold(run, 'mother', 'base', { turn: 1 }, 2);
    expect(run.fouls).toEqual(["scout touched mother's body"]);
  });
});

describe('drag', () => {
  test.each([0.5, 0.6, 1, 1.8, 2.6])(
    'moves the scout once, mid-approach from %f m, and turns it round',
    async (distance) => {
      const run = simulateDocking({ distance, drag: true, seed: distance * 10 });
      actuator(run, 'scout', 'base').command({ forward: 0.2 });
      let before = run.truth('scout');
      while (notes(run).length === 0 && run.queue.now() < 20) {
        before = run.truth('scout');
        await run.run(0.01);
      }
      const after = run.truth('scout');
      expect(before.x).toBeLessThan(distance + 0.325 - 0.03);
      expect(before.x - 0.09).toBeGreaterThan(0.575 + 0.1);
      expect(distanceBetween(before, after)).toBeGreaterThan(0.49);
      expect(distanceBetween(after, run.truth('mother'))).toBeGreaterThan(1.2);
      expect(Math.cos(after.heading - before.heading)).toBeCloseTo(-1, 3);
      expect(Math.abs(bearingTo(after, run.truth('mother')))).toBeGreaterThan(Math.PI / 2);

      await hold(run, 'scout', 'base', { forward: -0.2 }, 3);
      expect(notes(run)).toEqual([expect.stringMatching(/^scout is carried to/)]);
      expect(run.simulation.verdict().metrics.drags).toBe(1);
    },
  );

  test('spares a scout that only turns on the spot, and any scout when it is off', async () => {
    const [turning, spared] = [simulateDocking({ distance: 0.5, drag: true }), simulateDocking()];
    await hold(turning, 'scout', 'base', { turn: 1 }, 20);
    await hold(spared, 'scout', 'base', { forward: 0.2 }, 4);
    expect([...notes(turning), ...notes(spared)]).toEqual([]);
  });
});
