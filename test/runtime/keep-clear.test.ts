import fc from 'fast-check';
import { defineSkill } from '../../index.ts';
import { replayRecording } from '../../verify/index.ts';
import { recordingPath, recordOnBench, sensor } from '../support/bench-site.ts';
import { missionFrom } from '../support/checkpoints.ts';
import { runText } from '../support/missions.ts';
import { box, porter, runPorter } from '../support/porter.ts';

/** Its face is at x = 2 m, so a porter touches it at 1.75 m. */
const WALL = { obstacles: [box(2.1, 0, 0.2, 6)] };
const MAY_TOUCH = { ...WALL, contacts: [{ mover: 'robot', mayTouch: 'obstacles' }] };
const IMPATIENT = [{ 'keep-clear': { patience: 1 } }];
const move = (forward, seconds, more = {}) => ({ move: { forward, for: seconds, ...more } });

test.each([
  ['a porter', {}],
  ['a fast one with weak brakes', { base: { topSpeed: 2, topAcceleration: 0.5 } }],
  ['one with a slow lidar', { laser: { period: 0.4 } }],
  ['one with its lidar on standby', { laser: { standby: true } }],
  ['one with a lidar at a corner', { laser: { at: { x: 0.24, y: 0.19, z: 0.2 }, facing: '45 deg' } }],
  ['one whose lidar sees nothing within 20 cm', { laser: { minRange: 0.2, noise: 0 } }],
])('%s stops short of a wall, and a skill that stays blocked fails with that reason', async (_, parts) => {
  const run = await runPorter({ world: WALL, model: porter(parts), do: move(2), filters: IMPATIENT });
  expect(run.reason).toBe(
    'robot: move: it is blocked: something is in the way ahead. If it should go on, give the step "approaches: true"',
  );
  expect(1.75 - run.end.x).toBeGreaterThan(0.03);
  expect(1.75 - run.end.x).toBeLessThan(0.25);
});

test('one that cannot go slowly enough past a person says so', async () => {
  const world = { people: [{ path: [2, 0.55].map((y) => ({ x: 2.5, y })), speed: 1, repeat: false }] };
  const run = await runPorter({
    world,
    model: porter({ base: { deadBand: 0.12 } }),
    do: move(0.5),
    filters: IMPATIENT,
  });
  expect(run.reason).toMatch(/it is blocked: a person or a robot is too near/);
});

test('a skill that gives up by itself says that it was blocked', async () => {
  const { reason } = await runPorter({ world: WALL, do: { drive: { distance: 3, patience: 1 } } });
  expect(reason).toMatch(/no progress for 1 s, with .* to go, since it is blocked: something is in the way ahead/);
});

test('it waits for a person, and goes on', async () => {
  const path = [1.5, 1.5].map((x, index) => ({ x, y: 3 * index }));
  const run = await runPorter({ world: { people: [{ path, delay: 5, repeat: false }] }, do: { drive: 3 } });
  expect(run).toMatchObject({ status: 'success', collisions: 0 });
  expect(run.seconds).toBeGreaterThan(8);
});

test.each([
  ['drives along a wall 8 cm away', { x: 1.72, y: -2, heading: '90 deg' }, { forward: 0.8 }],
  ['slides along a wall that it faces', { x: 1.67, y: 0 }, { sideways: 0.5 }],
  ['backs away from a wall that it touches', { x: 1.749, y: 0 }, { forward: -0.5 }],
  ['turns where its corners are clear', { x: 1.55, y: 0 }, { turn: 1 }],
])('it is not slowed as it %s', async (_, start, twist) => {
  const model = porter({ base: { wheels: 'omnidirectional' }, laser: { sweep: '360 deg', noise: 0 } });
  const { commands } = await runPorter({ world: WALL, model, start, do: [{ wait: 0.1 }, move(0, 2, twist)] });
  expect(commands).toEqual([expect.objectContaining(twist), {}]);
});

test('it does not swing its tail into a wall that it has lost sight of', async () => {
  const start = { x: 1.72, y: -1, heading: '90 deg' };
  const run = await runPorter({ world: WALL, start, filters: IMPATIENT, do: [move(0.3, 2), move(0, 5, { turn: 1 })] });
  expect(run).toMatchObject({ collisions: 0, reason: expect.stringMatching(/in the way to its right/) });
});

test('where the lidar is blind it is slow, and goes only so far, however often it is asked', async () => {
  const { speeds, end, reason } = await runPorter({ do: { ...move(-0.5, 4), repeat: 3 } });
  expect(Math.min(...speeds)).toBeCloseTo(-0.07);
  expect(end.x).toBeCloseTo(-0.5, 1);
  expect(reason).toMatch(/as far as it may where its lidar is blind/);
  expect((await runPorter({ do: { do: [move(-0.5, 5), move(0.5, 1)], repeat: 3 } })).status).toBe('success');
});

test('a second lidar covers its back', async () => {
  const rear = { kind: 'laser', at: { x: -0.2, z: 0.2 }, facing: '180 deg', step: '3 deg' };
  const start = { x: 0, y: 0, heading: '180 deg' };
  const run = await runPorter({ world: WALL, model: porter({ more: { rear } }), start, do: move(-0.6, 5) });
  expect([Math.min(...run.speeds), run.collisions]).toEqual([-0.6, 0]);
  expect(run.end.x).toBeGreaterThan(1.6);
});

test('once it has seen someone walk, it turns slowly enough for a blind tail to do no harm', async () => {
  const people = [{ path: [2, -2].map((y) => ({ x: 2.5, y })), repeat: false }];
  const turns = async (world) =>
    (await runPorter({ world, do: [move(0.1, 2), move(0, 1, { turn: 2 })] })).commands.at(-2).turn;
  expect(await turns({})).toBe(2);
  expect((await turns({ people })) * 0.25).toBeCloseTo(0.08);
});

const nose = defineSkill({
  name: 'nose',
  summary: '',
  drives: ['base'],
  approaches: true,
  run: ({ base, clock }) => base.drive({ forward: 0.5 }) ?? clock.sleep(7),
});

test.each([
  ['a step that approaches', { ...move(0.5, 7), approaches: true }, 0.08],
  ['a skill that approaches', 'nose', 0.08],
  ['a step that pushes', { ...move(0.5, 7), pushes: true }, 0.5],
])('%s goes right up to a wall, and the next step may not push on', async (_, step, speed) => {
  const run = await runPorter({ use: [nose], world: MAY_TOUCH, do: [step, move(0.1, 1)] });
  expect(run.end.x).toBeCloseTo(1.75, 2);
  expect(run.speeds.findLast(Boolean)).toBeCloseTo(speed);
  expect(run.reason).toMatch(/move.*it is blocked/);
});

test('an approach may back as far and as fast as it likes', async () => {
  expect((await runPorter({ do: { ...move(-0.5, 3), approaches: true } })).end.x).toBeLessThan(-1.4);
});

test("the operator's pad is slowed too, and can always creep", async () => {
  const hold = (run) => {
    let next = 0;
    run.events.subscribe(({ t }) => {
      if (t < next || t > 5) return;
      next = t + 0.1;
      run.command({ type: 'drive', robot: 'robot', forward: 1 });
    });
  };
  const run = await runPorter({ world: MAY_TOUCH, do: { wait: 6 } }, {}, hold);
  expect([Math.max(...run.speeds), run.speeds.findLast(Boolean)]).toEqual([1, expect.closeTo(0.08)]);
  expect(run.end.x).toBeCloseTo(1.75, 2);
  expect(run.notes).toContain('it only creeps: something is in the way ahead');
});

test('its settings widen the margin and the outline, or turn it off', async () => {
  const stopsAt = async (settings) =>
    (await runPorter({ world: MAY_TOUCH, filters: [{ 'keep-clear': settings }], do: move(1, 4) })).end.x;
  expect(await stopsAt({ margin: 0.5 })).toBeCloseTo(1.22, 1);
  expect(await stopsAt({ outline: { length: 1.5, width: 0.4 } })).toBeCloseTo(1.17, 1);
  expect(await stopsAt({ lasers: [] })).toBeCloseTo(1.75, 2);
  const { reason } = await runPorter({ filters: [{ 'keep-clear': { lasers: ['lazer'] } }], do: move(1, 1) });
  expect(reason).toMatch(/keep-clear: there is no laser "lazer". Did you mean "laser"/);
});

describe('with devices that say little of themselves', () => {
  const scan = (ranges) => ({ ranges, firstAngle: -Math.PI, angleStep: Math.PI / 18, minRange: 0, maxRange: 8 });
  const OPEN = scan(Array(36).fill(Infinity));

  /** The lidar gives `samples` at 10 Hz, or fails with one that is text. `wire` has when the base sets off and stops. */
  async function benched(samples, step = move(0.5, 3)) {
    const [wire, laser] = [[], sensor('laser')];
    let now = () => 0;
    const note = (what) => wire.at(-1) !== what && wire.push(Number(now().toFixed(2)), what);
    const actuator = { command: ({ forward }) => note(forward), stop: () => note('stop') };
    const base = { kind: 'base', spec: { wheels: 'differential' }, actuator };
    const mission = await missionFrom({ model: porter(), do: step });
    const { run } = recordOnBench(mission, { base, laser }, ({ queue }) => {
      now = () => queue.now();
      for (const [index, sample] of samples.entries())
        if (sample) queue.after(index / 10, () => (sample.trim ? laser.faults$ : laser.samples$).next(sample));
    });
    return { ...(await run.done), wire };
  }
  const scans = (count) => Array(count).fill(OPEN);

  test.each([
    ['falls silent', [], 1.3],
    ['fails', ['It is unplugged.'], 1.1],
    ['gives what is no scan', [{ ranges: 3 }], 1.1],
  ])('the base stops when its lidar %s', async (_, end, time) => {
    const { wire, reason } = await benched([...scans(11), ...end]);
    expect(wire).toEqual([0, 0.5, time, 'stop']);
    expect(reason).toBe('robot: move: it is blocked: its lidar is silent');
  });

  test('it waits for a late lidar, and goes on when a failed one works again', async () => {
    const { wire, status } = await benched([...Array(5), ...scans(6), 'It is unplugged.', ...Array(8), ...scans(12)]);
    expect([status, wire]).toEqual(['success', [0.5, 0.5, 1.1, 'stop', 2, 0.5, 3, 'stop']]);
  });

  test("returns from the robot's own body are no obstacle, but what they hide is blind", async () => {
    const masted = Array(20).fill(scan(OPEN.ranges.map((range, beam) => (beam < 4 || beam > 32 ? 0.1 : range))));
    expect((await benched(masted, move(0.5, 1))).wire).toEqual([0, 0.5, 1, 'stop']);
    expect((await benched(masted, move(-0.5, 1))).wire).toEqual([0, -0.07, 1, 'stop']);
  });
});

test('a guarded run replays as identical', async () => {
  const record = recordingPath();
  await runText(JSON.stringify({ version: 1, model: porter(), world: WALL, do: move(1, 3) }), {}, { record });
  expect(await replayRecording(record)).toMatchObject({ identical: true });
});

test('no commands make a robot that sees all round touch anything', async () => {
  const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  const twists = fc.record({ forward: between(-1.5, 1.5), sideways: between(-1, 1), turn: between(-3, 3) });
  const robots = fc.record({
    length: between(0.3, 0.9),
    isOmni: fc.boolean(),
    lag: between(0, 0.2),
    topAcceleration: fc.constantFrom(0.5, 2, 10),
  });
  const corners = [-1.6, 1.6].flatMap((x, side) => [1.2, -1.2].map((y) => ({ x, y: side ? -y : y })));
  const world = { walls: [{ through: corners, closed: true }], obstacles: [box(0.9, 0.5, 0.1, 0.1)] };
  const property = fc.asyncProperty(robots, fc.array(twists, { minLength: 6, maxLength: 6 }), async (robot, all) => {
    const { length, isOmni, ...base } = robot;
    const model = porter({
      size: { length },
      base: { ...base, topSpeed: 1.5, wheels: isOmni ? 'omnidirectional' : 'differential' },
      laser: { at: { x: 0.1, z: 0.2 }, sweep: '360 deg' },
    });
    const steps = all.map((twist) => ({
      ...move(0, 1.3, isOmni ? twist : { ...twist, sideways: 0 }),
      force: 'success',
    }));
    expect(await runPorter({ world, model, do: steps })).toMatchObject({ status: 'success', collisions: 0 });
  });
  await fc.assert(property, { numRuns: Number(process.env.FC_RUNS ?? 8), endOnFailure: true });
});
