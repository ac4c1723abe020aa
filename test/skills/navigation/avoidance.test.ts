import { loadMission } from '../../../index.ts';
import { Run } from '../../../runtime/run.ts';
import { injectFaults } from '../../../verify/faults/inject.ts';
import { box, porter, runPorter } from '../../support/porter.ts';

const to = (x, y = 0, more = {}) => ({ 'navigate-to': { to: { x, y }, ...more } });
const room = (west, east, half) => [
  { through: [west, east].flatMap((x, side) => [half, -half].map((y) => ({ x, y: side ? -y : y }))), closed: true },
];
/** The least speed between setting off and slowing for the goal. */
function slowest({ poses }) {
  const speeds = poses.slice(1).map(({ x, y }, index) => Math.hypot(x - poses[index].x, y - poses[index].y) / 0.04);
  return Math.min(
    ...speeds.slice(...['findIndex', 'findLastIndex'].map((find) => speeds[find]((speed) => speed > 0.4))),
  );
}
const ARRIVED = { status: 'success', collisions: 0 };

test.each([
  ['in the open', 4],
  ['in a corridor', 0.85],
])('two robots that meet head-on %s both keep right, and neither stops', async (_, half) => {
  const map = { walls: room(-1, 8, half), room: 0 };
  const robots = {
    east: { model: porter(), do: to(7) },
    west: { model: porter(), start: { x: 7, y: 0, heading: '180 deg' }, do: to(0) },
  };
  const run = await runPorter({ world: { walls: map.walls }, map, robots });
  expect(run).toMatchObject(ARRIVED);
  for (const [name, right] of Object.entries({ east: -1, west: 1 })) {
    expect(slowest(run.of(name))).toBeGreaterThan(0.05);
    expect(Math.min(...run.of(name).poses.map(({ y }) => y * right))).toBeGreaterThan(-0.1);
  }
});

test.each([
  ['walks toward it', { path: [10, -2].map((x) => ({ x, y: 0 })), speed: 1, repeat: false }],
  ['stands in its way', { path: [{ x: 3.5, y: 0 }], repeat: false }],
])('it passes a person who %s without a stop', async (_, person) => {
  const run = await runPorter({ world: { people: [person] }, do: to(7) });
  expect(run).toMatchObject(ARRIVED);
  expect(slowest(run)).toBeGreaterThan(0.1);
});

test.each([3.3, 4, 5.2])('it keeps out of the way of one who sets off across its path after %s s', async (late) => {
  const walk = [{ wait: late }, { 'go-to': { to: { x: 3, y: 2 }, pace: 1 } }];
  const nurse = { model: porter({ size: { length: 0.3 } }), start: { x: 3, y: -2.5, heading: '90 deg' }, do: walk };
  const blind = { ...nurse, filters: [{ 'keep-clear': { lasers: [] } }] };
  expect((await runPorter({ robots: { robot: { model: porter(), do: to(5) }, nurse: blind } })).reason).toBeUndefined();
});

test('it is harmless to one who sets off just as it can neither stop short nor get across', async () => {
  const person = { path: [-2.5, 2].map((y) => ({ x: 3, y })), speed: 1, delay: 5.1, repeat: false };
  expect(await runPorter({ world: { people: [person] }, do: to(5) })).toMatchObject(ARRIVED);
});

test('two robots that reach one goal together take turns at it', async () => {
  const visit = (x, heading) => ({ model: porter(), start: { x, y: 0, heading }, do: [to(0), to(x)] });
  const run = await runPorter({ timeout: 200, robots: { robot: visit(-3, 0), other: visit(3, Math.PI) } });
  expect(run).toMatchObject(ARRIVED);
  expect(run.notes).toContain('it steps aside, in case it is in the way itself');
});

test('it goes round furniture that is too wide to swerve round', async () => {
  const run = await runPorter({ world: { obstacles: [box(5.5, 0.4, 0.6, 4)] }, do: to(8) });
  expect(run).toMatchObject(ARRIVED);
  expect(run.notes).toContain('it sees something ahead, and looks for another way');
});

test('it has arrived at once if it stands on its very goal', async () => {
  expect(await runPorter({ do: to(0) })).toMatchObject(ARRIVED);
});

test('it waits for someone who stands on its goal, but not for ever', async () => {
  const until = (delay) => ({ people: [{ path: [0, 3].map((y) => ({ x: 2, y })), delay, repeat: false }] });
  expect(await runPorter({ world: until(10), do: to(2) })).toMatchObject(ARRIVED);
  expect((await runPorter({ world: until(80), do: to(2, 0, { waitsFor: 2 }) })).reason).toMatch(
    /navigate-to: it is blocked: /,
  );
});

describe('by its outline', () => {
  const door = (width, depth = 0.1) => ({
    walls: room(-2.5, 3.5, 2),
    obstacles: [1, -1].map((side) => box(0, side * (1 + width / 2), depth, 2)),
  });
  const through = (floor, length, more = {}) =>
    runPorter({
      ...{ world: floor, map: { ...floor, room: 0 }, model: porter({ size: { length } }) },
      ...{ start: { x: -1.6, y: 1, heading: 2 }, do: to(2.5, -1, more) },
    });

  test.each([
    [0.5, 0.55, 0.1],
    [1, 0.7, 1],
  ])('a robot %s m long passes a gap of %s m, in which it could not turn', async (length, width, depth) => {
    expect(await through(door(width, depth), length)).toMatchObject(ARRIVED);
  });

  test('it refuses a gap that is too narrow, and any in which a given radius does not fit', async () => {
    const refused = { seconds: expect.closeTo(0.1), reason: expect.stringMatching(/no way to the goal/) };
    expect(await through(door(0.4), 0.5)).toMatchObject(refused);
    expect(await through(door(0.55), 0.5, { radius: 0.32 })).toMatchObject(refused);
  });

  test.each([
    ['its nose at a wall', { x: 3.17, y: 0, heading: 0 }],
    ['its side along a wall', { x: 2, y: 1.68, heading: 0 }],
  ])('it makes room to turn from a start with %s', async (_, start) => {
    const walls = room(-2.5, 3.5, 2);
    expect(await runPorter({ world: { walls }, map: { walls, room: 0 }, start, do: to(1) })).toMatchObject(ARRIVED);
  });
});

test('any skill goes slowly toward one who has paused beside its way, but not toward a box', async () => {
  const person = { path: [2, 0.55].map((y) => ({ x: 2.5, y })), speed: 1, repeat: false };
  const obstacles = [{ at: { x: 2.5, y: 0.55 }, size: { length: 0.45, width: 0.3, height: 1 } }];
  const past = (world) => runPorter({ world, do: { drive: 5 } });
  expect(slowest(await past({ people: [person] }))).toBeLessThan(0.2);
  expect(slowest(await past({ obstacles }))).toBeGreaterThan(0.4);
});

test('a second try waits for the lidar to come back, and does not set off by its last scan', async () => {
  const plan = (await loadMission({ version: 1, model: porter(), do: { ...to(2), retry: 2 } })).plan();
  const run = new Run(plan, { site: injectFaults(['silence robot.laser at 1s for 5s'], plan) });
  expect(await run.done).toMatchObject({ status: 'success' });
});

test('after a long rest among people, it still swings its blind tail slowly', async () => {
  const people = [{ path: [-3, 9].map((y) => ({ x: 3, y })), speed: 1, repeat: false }];
  const model = porter({ laser: { step: '3 deg' } });
  const run = await runPorter({
    timeout: 300,
    model,
    world: { people },
    do: [{ drive: 1 }, { wait: 190 }, { turn: 1 }],
  });
  expect(Math.max(...run.commands.map(({ turn = 0 }) => turn))).toBeCloseTo(0.32, 1);
});

test('stepping aside does not keep it waiting for someone who has walked onto its goal and stays', async () => {
  const people = [{ path: [-3, 0].map((y) => ({ x: 2.5, y })), speed: 1, delay: 1.5, repeat: false }];
  const run = await runPorter({ world: { people }, do: to(2.5, 0, { waitsFor: 12 }) });
  expect(run.notes).toContain('it steps aside, in case it is in the way itself');
  expect(run.reason).toMatch(/it is blocked: /);
  expect(run.seconds).toBeLessThan(70);
});

test('it does not swing its tail into a wall beside it of which it sees only the front part', async () => {
  const run = await runPorter({ world: { obstacles: [box(0, -0.34, 2, 0.2)] }, do: { turn: '90 deg' } });
  expect(run).toMatchObject({ collisions: 0, reason: expect.stringMatching(/it is blocked/) });
});

test('after a wait, it still knows of the post beside its tail', async () => {
  const world = { obstacles: [box(0.78, -0.29, 0.1, 0.1)] };
  const run = await runPorter({ world, do: [{ drive: 1 }, { wait: 15 }, { turn: '90 deg' }] });
  expect(run).toMatchObject({ collisions: 0, reason: expect.stringMatching(/turn.*it is blocked/) });
});
