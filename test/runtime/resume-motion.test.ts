import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { map } from 'rxjs';
import { parse } from 'yaml';
import { defineService, defineSkill } from '../../index.ts';
import { drive, turn } from '../../skills/index.ts';
import { crashAt, missionFrom, runSaving, withSaveAt } from '../support/checkpoints.ts';
import { checkout } from '../support/project.ts';

const ROVER = { world: { version: 1 }, model: 'rover' };
const endOf = ({ events }) => events.findLast(({ type }) => type === 'truth').bodies[0];

/** How far from the end of an unbroken run the simulated rover ends, if it is cut off at that time. */
async function missAfterCrash(seconds, node, more = {}) {
  const mission = await missionFrom({ ...ROVER, do: withSaveAt(seconds, node), ...more });
  const [whole, resumed] = [
    await runSaving(mission, { truthRate: 0.01 }),
    await crashAt(seconds, mission, { truthRate: 0.01 }),
  ];
  expect([whole.status, resumed.status, resumed.reason]).toEqual(['success', 'success', undefined]);
  expect(resumed.seconds).toBeLessThan(whole.seconds + 1.5);
  const [a, b] = [endOf(whole), endOf(resumed)];
  return Math.hypot(a.x - b.x, a.y - b.y) + Math.abs(Math.sin((a.heading - b.heading) / 2));
}

test.each([
  ['drive', 3, { drive: 1.5 }],
  ['turn', 3.5, { turn: '450 deg' }],
  ['look-around', 2.5, { 'look-around': '90 deg' }],
  ['move', 3, { move: { forward: 0.2, for: 5 } }],
  ['follow-path', 5, { 'follow-path': { path: [{ line: 1 }, { arc: '180 deg', radius: 0.5 }] } }],
  [
    'follow-waypoints',
    9,
    {
      'follow-waypoints': [
        { x: 1, y: 0 },
        { x: 1, y: 1 },
        { x: 0, y: 1 },
      ],
    },
  ],
  ['drive-blind', 3, { 'drive-blind': { from: { x: -0.5, y: 0, heading: 0, veer: 0, overrun: 0 }, to: 0, pace: 0.1 } }],
])('%s carries on from where it was cut off', async (_, seconds, node) => {
  expect(await missAfterCrash(seconds, node)).toBeLessThan(0.06);
});

test('dead reckoning knows where the robot is after a restart', async () => {
  expect(await missAfterCrash(11, { 'go-to': { x: 6, y: 0 } }, { services: ['dead-reckoning'] })).toBeLessThan(0.1);
});

test('so does laser localisation', async () => {
  const rover = parse(readFileSync(join(checkout, 'missions/models/rover.yaml'), 'utf8'));
  const model = { ...rover, devices: { ...rover.devices, laser: { kind: 'laser', at: { z: 0.25 } } } };
  const through = [
    { x: -1, y: -1 },
    { x: 3, y: -1.2 },
    { x: 3.2, y: 1.5 },
    { x: -1, y: 1 },
    { x: -1, y: -1 },
  ];
  const more = { model, world: { version: 1, walls: [{ height: 1, through }] }, services: ['laser-localisation'] };
  expect(await missAfterCrash(4, { 'go-to': { x: 2, y: 0 } }, more)).toBeLessThan(0.06);
});

describe("a skill of the user's own", () => {
  const LEGS = [
    [drive, { distance: 1 }],
    [turn, { angle: 1.5 }],
    [drive, { distance: 1 }],
  ];
  const corner = (more, keeps) =>
    defineSkill({
      name: 'corner',
      summary: '',
      drives: ['base'],
      async run({ run, checkpoint }) {
        let leg = checkpoint.recall() ?? 0;
        if (keeps) checkpoint.keep(() => leg);
        for (; leg < LEGS.length; leg++) await run(...LEGS[leg]);
      },
      ...more,
    });

  test.each([2, 5, 8])('carries on with its progress and that of its child, at %s s', async (seconds) => {
    expect(await missAfterCrash(seconds, 'corner', { use: [corner({ repeatable: true }, true)] })).toBeLessThan(0.06);
  });

  test('fails rather than repeat a move that is measured from its start, and is not retried', async () => {
    const mission = await missionFrom({ ...ROVER, use: [corner()], do: withSaveAt(5, { skill: 'corner', retry: 3 }) });
    const { reason, events } = await crashAt(5, mission);
    expect(reason).toMatch(/corner: it was cut off on a move that is measured from its start.*"repeatable"$/);
    expect(events.filter(({ type }) => type === 'command')).toEqual([]);
  });

  test.each([
    [{}, 'failure', []],
    [{ repeatable: true }, 'success', ['1 dispensing']],
  ])('that commands an output, with %j, is a %s after a crash', async (more, status, notes) => {
    const run = ({ lamp, log, clock }) => log('dispensing') ?? lamp.command(true) ?? clock.sleep(2);
    const dispense = defineSkill({ name: 'dispense', summary: '', drives: ['lamp'], run, ...more });
    const mission = await missionFrom({ ...ROVER, use: [dispense], do: withSaveAt(1, 'dispense') });
    const resumed = await crashAt(1, mission);
    expect(resumed).toMatchObject({ status, notes });
    // Any save that could be the last before it acts knows that it has begun.
    const first = resumed.whole.saves.findLast((save) => save.notes.length === 0) ?? resumed.whole.saves[0];
    expect((await runSaving(mission, { from: first.text })).status).toBe(status);
  });
});

test('a service keeps its progress', async () => {
  const laps = defineService({
    name: 'laps',
    summary: '',
    publishes: 'laps',
    run({ clock, checkpoint }) {
      let count = checkpoint.recall() ?? 0;
      checkpoint.keep(() => count);
      return clock.every(1).pipe(map(() => ({ count: ++count })));
    },
  });
  const mission = await missionFrom({
    use: [laps],
    services: ['laps'],
    do: withSaveAt(3.5, { 'wait-until': 'laps.count == 5' }),
  });
  expect(await crashAt(3.5, mission)).toMatchObject({ status: 'success', seconds: 5 });
});

test("a pose service of the user's own that begins at zero again is not believed", async () => {
  const run = ({ odometry }) => {
    const zero = [];
    return odometry.samples$.pipe(
      map((pose) => ({ ...pose, x: pose.x - (zero.length ? zero[0] : zero.push(pose.x) && pose.x) })),
    );
  };
  const naive = defineService({ name: 'naive', summary: '', reads: ['odometry'], publishes: 'pose', run });
  const mission = await missionFrom({
    ...ROVER,
    use: [naive],
    services: ['naive'],
    do: withSaveAt(3, { 'go-to': { x: 2, y: 0 } }),
  });
  const { reason, seconds, saves } = await crashAt(3, mission);
  expect(reason).toMatch(/naive: after the restart its pose is 0.00, .* though the robot is at 0.8/);
  expect([seconds < 3.1, saves.some(({ isFinished }) => isFinished)]).toEqual([true, false]);
});

test('a retry gives up on a step that was cut off, though something else fails after it', async () => {
  const run = ({ lamp, log, clock }) => log('dose') ?? lamp.command(true) ?? clock.sleep(2);
  const use = [defineSkill({ name: 'dose', summary: '', drives: ['lamp'], run })];
  const node = { fallback: ['dose', [{ wait: 1 }, { fail: 'jammed' }]], retry: 3 };
  const { reason, notes } = await crashAt(1, await missionFrom({ ...ROVER, use, do: withSaveAt(1, node) }));
  expect([reason, notes]).toEqual([expect.stringMatching(/jammed. Before that, .*dose: it was cut off/), []]);
});
