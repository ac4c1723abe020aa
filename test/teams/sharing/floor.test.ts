import { distanceToArea } from '../../../algorithms/sharing/area.ts';
import { missionFrom, runSaving } from '../../support/checkpoints.ts';
import { finish } from '../../support/missions.ts';
import { holdersOf, reportsOf } from './support.ts';

/** It has no lidar, so a robot that waited in another's way would be run into. */
const model = {
  size: { length: 0.4, width: 0.3, height: 0.3 },
  devices: { base: { kind: 'base', track: 0.25, topSpeed: 1 }, pose: { kind: 'pose' } },
};
const at = (x, y, heading) => ({ x, y, heading });
const box = (x1, y1, x2, y2) => ({ from: { x: x1, y: y1 }, to: { x: x2, y: y2 } });
const wall = (...numbers) => ({ through: [numbers.slice(0, 2), numbers.slice(2)].map(([x, y]) => ({ x, y })) });
const doorway = (x) => [wall(x, -4, x, -0.5), wall(x, 0.5, x, 4)];
const HALL = [wall(-8, -4, 8, -4), wall(-8, 4, 8, 4), wall(-8, -4, -8, 4), wall(8, -4, 8, 4)];
const door = (x) => box(x - 0.2, -0.5, x + 0.2, 0.5);
const go = (x, y) => ({ 'navigate-to': { x, y } });

function missionOn(inner, shared, robots) {
  const walls = [...HALL, ...inner];
  const team = Object.entries(robots).map(([name, [start, ...steps]]) => [name, { model, start, do: steps }]);
  const world = { walls, link: { delay: '30 ms', loss: '5 %' } };
  return missionFrom({ world, map: { walls }, shared, robots: Object.fromEntries(team), timeout: 150 });
}

/** `most` is how many robots were truly in each thing at once. */
async function drive(mission, options, meanwhile) {
  const run = await finish(mission, { truthRate: 10, ...options }, meanwhile);
  const truths = run.events.filter(({ type }) => type === 'truth');
  const mostIn = ({ area }) =>
    Math.max(...truths.map(({ bodies }) => bodies.filter((body) => distanceToArea(area, body) < 0.15).length));
  const most = Object.values(mission.plan().shared.things).map(mostIn);
  const whereAt = (seconds, robot) => truths.find(({ t }) => t >= seconds).bodies.find(({ name }) => name === robot);
  return { ...run, most, whereAt, outcome: run.reason ?? run.status };
}

test('robots from both sides take turns at a door, and wait clear of its way out and of each other', async () => {
  const mission = await missionOn(
    doorway(0),
    { door: door(0) },
    {
      a: [at(-3, 0, 0), go(6, 0)],
      b: [at(4, 1, 3), go(-6, 2)],
      c: [at(4.5, -1.5, 3), go(-6, -2)],
    },
  );
  const { outcome, most, events } = await drive(mission);
  expect([outcome, most, holdersOf(events, 'door')]).toEqual(['success', [1], ['a', 'b', 'c']]);
});

test('a robot that has the door to itself loses no time', async () => {
  const robots = { a: [at(-5, 0, 0), go(5, 0)] };
  const [free, shared] = await Promise.all(
    [undefined, { door: door(0) }].map(async (things) => finish(await missionOn(doorway(0), things, robots))),
  );
  expect(shared.seconds).toBeCloseTo(free.seconds, 1);
});

test('it does not wait in a narrow corridor that leads to the door', async () => {
  const corridor = [wall(0, 0.45, 4, 0.45), wall(0, -0.45, 4, -0.45), ...doorway(0)];
  const mission = await missionOn(
    corridor,
    { door: door(0) },
    { a: [at(-2, 0, 0), go(7, 0)], b: [at(7, 0, 3), { wait: 1 }, go(-5, 0)] },
  );
  expect((await drive(mission)).outcome).toBe('success');
});

test('adjoining zones are taken together, and robots that stand in them can change places', async () => {
  const zones = { west: box(-2, -4, 0, 2), east: box(0, -4, 2, 2) };
  const through = await missionOn([], zones, { a: [at(-5, 1, 0), go(5, 1)], b: [at(5, -1, 3), go(-5, -1)] });
  const swap = await missionOn([], zones, { a: [at(-1, 1, 0), go(1, 1)], b: [at(1, -1, 3), go(-1, -1)] });
  for (const mission of [through, swap])
    expect(await drive(mission)).toMatchObject({ outcome: 'success', most: [1, 1] });
});

test('two robots that each hold the door that the other must pass both get through', async () => {
  const mission = await missionOn(
    [...doorway(-3), ...doorway(3)],
    { west: door(-3), east: door(3) },
    {
      a: [at(0, 2, 0), { hold: 'west', do: go(7, 2) }],
      b: [at(0, -2, 3), { hold: 'east', do: go(-7, -2) }],
    },
  );
  expect(await drive(mission)).toMatchObject({ outcome: 'success', most: [1, 1] });
});

test('it goes round a busy thing where that is not far', async () => {
  const mission = await missionOn(
    [],
    { charger: { at: at(0, 0), radius: 0.5 } },
    {
      parked: [at(0, 0, 0), { wait: 1 }],
      b: [at(-4, 0, 0), go(4, 0)],
    },
  );
  expect(await drive(mission)).toMatchObject({ outcome: 'success', most: [1] });
});

test('it takes a far door once it has waited long for the near one', async () => {
  const walls = [wall(0, -4, 0, -3.5), wall(0, -2.5, 0, 2.5), wall(0, 3.5, 0, 4)];
  const mission = await missionOn(
    walls,
    { near: box(-0.2, 2.5, 0.2, 3.5), far: box(-0.2, -3.5, 0.2, -2.5) },
    {
      parked: [at(0, 3, 0), { wait: 1 }],
      b: [at(-3, 3, 0), go(3, 3)],
    },
  );
  const { outcome, events } = await drive(mission);
  expect([outcome, holdersOf(events, 'far')]).toEqual(['success', ['b']]);
  expect(reportsOf(events, 'far').find(({ holders }) => holders.length > 0).t).toBeGreaterThan(10);
});

describe('a skill that plans no way', () => {
  const zone = { zone: box(-0.5, -3, 0.5, 3) };
  const goTo = (x, y) => ({ 'go-to': { x, y } });

  test.each([
    ['go-to', goTo(3, -1)],
    ['follow-waypoints', { 'follow-waypoints': [at(-1.5, -1), at(3, -2)] }],
    ['move', { move: { forward: 1, for: 20 } }],
  ])('%s stops short of an area that is taken, waits past its patience, and goes on', async (_, step) => {
    const robots = { a: [at(0, 2, 0), { wait: 14 }, goTo(3, 2)], b: [at(-3, -1, 0), step] };
    const { outcome, most, events, whereAt } = await drive(await missionOn([], zone, robots));
    expect([outcome, most, holdersOf(events, 'zone')]).toEqual(['success', [1], ['a', 'b']]);
    expect(whereAt(13, 'b').x).toBeCloseTo(-0.9, 1);
    expect(reportsOf(events, 'zone').at(-1).holders).toEqual([]);
  });

  test('loses no time at a free area, nor short of one that is taken', async () => {
    const b = [at(-3, -1, 0), goTo(-1.1, -1)];
    const parked = [at(0, 2, 0), { wait: 1 }];
    for (const robots of [{ b: [at(-3, -1, 0), goTo(3, -1)] }, { a: parked, b }]) {
      const [free, shared] = await Promise.all(
        [undefined, zone].map(async (it) => finish(await missionOn([], it, robots))),
      );
      expect(shared.seconds).toBeCloseTo(free.seconds, 0);
    }
  });

  test('says what it waited for, if its time runs out', async () => {
    const robots = { a: [at(0, 2, 0), { wait: 1 }], b: [at(-2, -1, 0), { move: { forward: 0.5, for: 5 } }] };
    expect((await drive(await missionOn([], zone, robots))).outcome).toMatch(/it waits for zone, held by a/);
  });

  test('fails in one of two robots that each stand in the area that the other drives into', async () => {
    const zones = { west: box(-2, -4, 0, 4), east: box(0, -4, 2, 4) };
    const robots = { a: [at(-1, 1, 0), goTo(1, 1)], b: [at(1, -1, 3), goTo(-1, -1)] };
    expect(await drive(await missionOn([], zones, robots))).toMatchObject({
      outcome: expect.stringContaining('would be a deadlock'),
      most: [1, 1],
    });
  });
});

describe('a robot that stands in the door', () => {
  const other = [at(3.5, 1.5, 3), { wait: 2 }, go(-5, 2)];
  const halted = { race: [go(5, 0), { 'wait-until': 'pose.x > -0.3 m' }] };
  const failed = { hold: 'door', do: [{ 'go-to': at(0, 0) }, { fail: 'jammed' }], force: 'success' };

  test.each([
    ['from its start', at(0, 0, 0), { wait: 0 }],
    ['after a halt', at(-2, 0, 0), halted],
    ['after a failed hold', at(-2, 0, 0), failed],
  ])('%s keeps the other out until it has left', async (_, start, step) => {
    const a = [start, step, { 'wait-until': 'time > 15 s' }, go(6, 0)];
    const { outcome, most, whereAt } = await drive(await missionOn(doorway(0), { door: door(0) }, { a, b: other }));
    expect([outcome, most]).toEqual(['success', [1]]);
    expect(whereAt(15, 'b').x).toBeGreaterThan(1.2);
  });

  test('still has it after a resume', async () => {
    const a = [at(-2, 0, 0), halted, { wait: 8 }, go(6, 0)];
    const mission = await missionOn(doorway(0), { door: door(0) }, { a, b: other });
    const { text } = (await runSaving(mission)).saves.findLast(({ seconds }) => seconds < 10);
    const { status, events } = await runSaving(mission, { from: text });
    expect([status, holdersOf(events, 'door')]).toEqual(['success', ['a', 'b']]);
    expect(reportsOf(events, 'door')[0]).toMatchObject({ holders: ['a'], waiting: ['b'] });
  });
});
