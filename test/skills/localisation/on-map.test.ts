import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tap } from 'rxjs';
import { parse, stringify } from 'yaml';
import { distanceBetween } from '../../../algorithms/geometry/pose.ts';
import { defineSkill } from '../../../index.ts';
import { crashAt, missionFrom, runSaving, withSaveAt } from '../../support/checkpoints.ts';
import { folderWith, marsupial, marsupialJson } from '../../support/project.ts';

const PATIENCE = 60_000;
const wallsThrough = (...corners: number[][]) => [
  { height: 1, through: [...corners, corners[0]].map(([x, y]) => ({ x, y })) },
];
const L_SHAPED = wallsThrough([0, 0], [7, 0], [7, 2.5], [4, 2.5], [4, 5], [0, 4.4]);
const OBLONG = wallsThrough([0, 0], [7, 0], [7, 4], [0, 4]);
const [HOME, GOAL] = [
  { x: 1, y: 1, heading: 0 },
  { x: 3, y: 1.4 },
];
const MODEL = {
  version: 1,
  name: 'porter',
  size: { length: 0.5, width: 0.4, height: 0.6 },
  devices: {
    base: { kind: 'base', track: 0.34, topSpeed: 1 },
    odometry: { kind: 'odometry', radiusError: '1 %', slip: '2 %' },
    laser: { kind: 'laser', at: { x: 0.2, z: 0.25 }, sweep: '270 deg', step: '2 deg', maxRange: 8, noise: 0.01 },
  },
};
const CARRY = [{ at: 2, move: { robot: 'robot', to: { x: 2, y: 3.4, heading: -2 } } }];

const dataOf = ({ walls = L_SHAPED, script = [], localisation = { start: HOME }, ...more }) => ({
  version: 1,
  world: { version: 1, walls, script },
  map: { walls, room: 0.2 },
  model: MODEL,
  start: HOME,
  services: [{ 'laser-localisation': localisation }],
  do: { 'go-to': GOAL },
  ...more,
});
const run = async (options) => runSaving(await missionFrom(dataOf(options)), { truthRate: 1 });
const missOf = ({ events }) => distanceBetween(events.findLast(({ type }) => type === 'truth').bodies[0], GOAL);
const commandsOf = ({ events }, from, to) =>
  events.filter(
    ({ type, t, command }) => type === 'command' && t > from && t < to && (command.forward || command.turn),
  );

test.each([
  ['a rough start', { localisation: { start: { x: 1.3, y: 0.75, heading: '10 deg' } } }],
  [
    'a rough start in a room that is the same from both ends',
    { walls: OBLONG, localisation: { start: { x: 1.4, y: 1 } } },
  ],
  ['a wrong start', { localisation: { start: { x: 2, y: 3.5, heading: 3 } } }],
  ['no start', { localisation: { useMap: true } }],
])('reaches its goal from %s', async (_, options) => {
  const result = await run(options);
  expect(result.status).toBe('success');
  expect(missOf(result)).toBeLessThan(0.06);
});

test('stops when it is carried off, finds itself, and goes on', async () => {
  const result = await run({ script: CARRY });
  expect(result.notes.slice(1)).toEqual([
    expect.stringMatching(/^2(\.1)? it is lost/),
    expect.stringContaining('found'),
  ]);
  expect(result.status).toBe('success');
  expect(missOf(result)).toBeLessThan(0.06);
});

test('while it stands it matches a scan every 3 s, yet notices within three scans that it is carried off', async () => {
  const { events, notes } = await run({ script: [{ ...CARRY[0], at: 7.05 }], do: { wait: 7.5 } });
  const matched = events.filter(({ name, t }) => name === 'scan fit' && t < 7);
  expect(matched.map(({ t }) => t)).toEqual([0, 3, 6]);
  expect(notes).toContainEqual(expect.stringMatching(/^7\.[123] it is lost/));
});

test("halts a user's skill, which never sees a lost pose, and fails it at the limit", async () => {
  const seen: unknown[] = [];
  const charge = defineSkill({
    name: 'charge-ahead',
    summary: '',
    reads: ['pose'],
    drives: ['base'],
    run({ pose, base }) {
      base.drive({ forward: 0.4 });
      return pose.samples$.pipe(tap(({ lost }) => seen.push(lost)));
    },
  });
  const localisation = { start: HOME, searchFor: 0, searchWithin: 5 };
  const result = await run({ walls: OBLONG, script: CARRY, localisation, use: [charge], do: 'charge-ahead' });
  expect(new Set(seen)).toEqual(new Set([false]));
  expect(commandsOf(result, 2.11, Infinity)).toEqual([]);
  expect(result.reason).toMatch(/charge-ahead\/find-pose: it is lost, .* 5 s/);
});

test('does not guess between two places that look alike, but searches slowly, touches nothing, and fails', async () => {
  const result = await run({ walls: OBLONG, localisation: { searchFor: 2 } });
  expect(result).toMatchObject({ reason: expect.stringContaining('in 2.0 m'), metrics: { collisions: 0 } });
  expect(Math.max(...commandsOf(result, 0, Infinity).map(({ command }) => command.forward ?? 0))).toBe(0.2);
  expect(result.notes).toEqual(['0 it is lost']);
});

test('while it searches, it keeps out of a shared area that is taken, from each place where it may be', async () => {
  const { model, start, services, do: step, ...floor } = dataOf({ walls: OBLONG, localisation: { searchWithin: 35 } });
  // The room is the same from both ends, so from one of the robot's two guesses the strip is far off.
  const shared = { strip: { from: { x: 2.2, y: 0 }, to: { x: 2.6, y: 4 } } };
  const robots = { robot: { model, start, services, do: step }, office: { do: { hold: 'strip', do: { wait: 99 } } } };
  const { events, reason } = await runSaving(await missionFrom({ ...floor, shared, robots }), { truthRate: 2 });
  const farthest = Math.max(...events.flatMap(({ type, bodies }) => (type === 'truth' ? bodies[0].x : [])));
  expect(farthest).toBeCloseTo(1.72, 1);
  expect(reason).toMatch(/it is lost, .* since it waits for strip, held by office/);
});

test('keeps to its own scans when told not to use the map', async () => {
  const result = await run({ map: { walls: OBLONG }, localisation: { start: HOME, useMap: false } });
  expect([result.status, result.notes]).toEqual(['success', []]);
});

test('carries on after a restart, in a room where it could not find itself', async () => {
  const far = { x: 5.5, y: 2 };
  const mission = await missionFrom(dataOf({ walls: OBLONG, do: withSaveAt(6, { 'go-to': far }) }));
  const { status, notes, events } = await crashAt(6, mission, { truthRate: 10 });
  expect([status, notes]).toEqual(['success', []]);
  expect(distanceBetween(events.findLast(({ type }) => type === 'truth').bodies[0], far)).toBeLessThan(0.06);
});

test(
  'works on the map that it has drawn from its own recording',
  async () => {
    const drive = [{ drive: 2 }, { turn: '90 deg' }, { drive: 2 }, { turn: '180 deg' }];
    const { map: _, ...survey } = dataOf({ services: [], do: drive });
    const folder = folderWith({
      'survey.yaml': stringify(survey),
      'work.yaml': stringify(
        dataOf({ map: 'my room.yaml', localisation: { useMap: true }, do: [{ 'navigate-to': GOAL }] }),
      ),
    });
    await marsupial(['run', 'survey.yaml', '--record', 'drive.mcap'], folder);
    const mapped = await marsupialJson(['map', 'drive.mcap', '--map', 'my room.yaml', '--start', '1,1,0'], folder);
    expect(mapped.code).toBe(0);
    expect(parse(readFileSync(join(folder, 'my room.yaml'), 'utf8'))).toMatchObject({ image: 'my room.pgm' });

    const { stdout } = await marsupial(['localise', 'drive.mcap', '--map', 'my room.yaml'], folder);
    const rows = stdout.trim().split('\n');
    expect([rows[0], rows.length]).toEqual(['index,x,y,heading,lost', mapped.scans + 1]);
    const [, x, y, , lost] = rows.at(-1).split(',');
    expect([Number(x), Number(y), lost]).toEqual([expect.closeTo(3, 0), expect.closeTo(3, 0), 'false']);

    await marsupial(['run', 'work.yaml', '--trace', 'work.csv'], folder);
    const [, , east, north] = readFileSync(join(folder, 'work.csv'), 'utf8').trim().split('\n').at(-1).split(',');
    expect(distanceBetween({ x: Number(east), y: Number(north) }, GOAL)).toBeLessThan(0.1);

    const refused = await marsupial(['map', 'drive.mcap', '--map', 'work.yaml'], folder);
    expect([refused.code, refused.stderr]).toEqual([2, expect.stringContaining('not overwritten')]);
  },
  PATIENCE,
);
