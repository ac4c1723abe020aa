import { join } from 'node:path';
import { Subject } from 'rxjs';
import { navigateTo } from '../../../skills/index.ts';
import { replayRecording } from '../../../verify/index.ts';
import { recordingPath } from '../../support/bench-site.ts';
import { runText } from '../../support/missions.ts';
import { checkout } from '../../support/project.ts';
import { simulate } from '../../support/simulated.ts';
import { attempt } from '../../support/skills.ts';
import { rowsOf, tracedRun } from '../../support/traced-run.ts';

const BUMPER =
  'switches: { kind: switches, switches: { bumper: { at: { x: 15 cm, z: 2 cm }, size: { length: 1 cm, width: 26 cm, height: 5 cm } } } }';
const LASER = 'laser: { kind: laser, at: { x: 0, z: 10 cm }, step: 4 deg, maxRange: 2 m }';
const BOX = 'obstacles: [{ at: { x: 1.2, y: 0 }, size: { length: 0.2, width: 0.3, height: 1 } }]';
const CORRIDOR =
  'walls: [{ through: [{ x: -0.5, y: 0.4 }, { x: 3, y: 0.4 }, { x: 3, y: -0.4 }, { x: -0.5, y: -0.4 }], closed: true }]';
const OPEN = 'map: { room: 2.5 m, resolution: 10 cm }';
const FILES = {
  // 3 m by 1.5 m, with a wall from the bottom to two thirds of the way up.
  'hall.pgm': `P2 12 6 1 ${Array.from({ length: 72 }, (_, pixel) => (pixel % 12 === 6 && pixel > 36 ? 0 : 1)).join(' ')}`,
  'hall.yaml':
    'image: hall.pgm\nresolution: 0.25\norigin: [-0.5, -0.5, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.2',
  'sight.js': `import { defineService } from 'marsupial-robotics';
    import { map, take } from 'rxjs';
    export const glimpse = defineService({ name: 'glimpse', summary: '', publishes: 'obstacles',
      run: ({ clock }) => clock.every(0.2).pipe(take(2), map((time) => ({ obstacles: time < 0.3 ? [{ x: 1.2, y: 0, radius: 0.2 }] : [] }))) });`,
};

/** Sends a small robot from the origin to x = 2 m. Its poses are exact, so they show where it has been. */
async function trip(
  setting,
  { device = '', inputs = '', options = {}, tree = `navigate-to: { to: { x: 2, y: 0 }, pace: 1, ${inputs} }` } = {},
) {
  const devices = `base: { kind: base, track: 22 cm, topSpeed: 1.5 m/s }, pose: { kind: pose, period: 40 ms }, ${device}`;
  const model = `{ size: { length: 30 cm, width: 26 cm, height: 20 cm }, devices: { ${devices} } }`;
  const run = await runText(`version: 1\ntimeout: 60 s\nmodel: ${model}\ndo: { ${tree} }\n${setting}`, FILES, options);
  const poses = run.events.flatMap(({ type, sensor, value }) => (type === 'sample' && sensor === 'pose' ? value : []));
  return { ...run, ...run.metrics, poses, isThere: Math.hypot(poses.at(-1).x - 2, poses.at(-1).y) < 0.05 };
}

test('a ROS map is a world, and a map to plan on', async () => {
  expect(await trip('world: hall.yaml\nmap: hall.yaml')).toMatchObject({
    status: 'success',
    isThere: true,
    collisions: 0,
    notes: [],
  });
});

test('it knows nothing of the world that its map does not say, and gives up after its detours', async () => {
  expect(
    await trip('world: hall.yaml\ncontacts: [{ mover: robot, mayTouch: map }]', { inputs: 'detours: 0' }),
  ).toMatchObject({
    ...{ status: 'failure', collisions: 1, reason: expect.stringMatching(/blocked more than 0 times/) },
  });
});

test('after a bump it backs off and goes round more slowly, and the next trip knows of the obstacle', async () => {
  const tree = 'do: [{ navigate-to: { to: { x: $x, y: 0 }, pace: 1, marksLast: 1 min }, for-each: [2, 0, 2], as: x }]';
  const run = await trip(`world: { ${BOX}, contacts: [{ mover: robot, mayTouch: obstacles }] }\n${OPEN}`, {
    device: BUMPER,
    tree,
  });
  expect(run).toMatchObject({ status: 'success', isThere: true, collisions: 1 });
  const bumped = run.events.find(({ text }) => text?.includes('bumped')).t;
  const arrived = run.events.find(({ name, phase }) => name === 'navigate-to' && phase === 'success').t;
  const paces = run.events.flatMap(({ t, command }) => (t > bumped && t < arrived ? (command?.forward ?? []) : []));
  expect(Math.min(...paces)).toBeLessThan(-0.1);
  expect(Math.max(...paces)).toBeCloseTo(0.6);
});

test.each([
  ['a laser', '', LASER],
  ['a service', 'use: sight.js\nservices: [glimpse]', ''],
])('it goes round what %s sees without touching it', async (_, setting, device) => {
  expect(await trip(`world: { ${BOX} }\n${OPEN}\n${setting}`, { device })).toMatchObject({
    status: 'success',
    isThere: true,
    collisions: 0,
  });
});

test('where a mark leaves no way it waits for that to expire, or fails if it may not wait', async () => {
  const setting = `map: { ${CORRIDOR}, room: 0 }\nuse: sight.js\nservices: [glimpse]`;
  const waited = await trip(setting, { inputs: 'marksLast: 4 s' });
  expect(waited).toMatchObject({ status: 'success', isThere: true });
  expect(waited.events.find(({ sensor, value }) => sensor === 'pose' && value.x > 0.8).t).toBeGreaterThan(4.2);
  expect((await trip(setting, { inputs: 'waitsFor: 0 s' })).reason).toMatch(
    /no way to the goal, for the obstacles that it has found/,
  );
});

test('it keeps out of a blocked zone, but may leave the one that it starts in', async () => {
  const zones = [
    [-1, 0.2],
    [0.9, 1.3],
  ].map(([from, to]) => `{ from: { x: ${from}, y: -0.3 }, to: { x: ${to}, y: 0.3 } }`);
  const { isThere, poses } = await trip(`map: { ${BOX}, room: 1.5 }`, { inputs: `avoid: [${zones}]` });
  expect(isThere).toBe(true);
  expect(Math.min(...poses.filter(({ x }) => x > 0.9 && x < 1.3).map(({ y }) => Math.abs(y)))).toBeGreaterThan(0.5);
});

test('it sets off only once its laser scans, and stops when that falls silent', async () => {
  const run = simulate({ robots: { robot: { model: 'contest-rival' } } });
  const samples$ = new Subject();
  run.robot('robot').fit('laser', { kind: 'laser', samples$ });
  run.queue.after(2, () => samples$.next({ ranges: [], firstAngle: 0, angleStep: 0.1 }));
  expect(await attempt(run, navigateTo, { to: { x: 3, y: 0 }, pace: 0.5, radius: 0.3 })).toMatch(
    /laser has been silent for 1 s/,
  );
  await run.run(2);
  expect(run.truth('robot').x).toBeCloseTo(0.4, 0.7);
});

test('a run that meets an obstacle replays as identical', async () => {
  const record = recordingPath();
  const run = await trip(`world: { ${BOX} }\n${OPEN}`, { device: LASER.replace('2 m', '80 cm'), options: { record } });
  expect(run.notes).toContainEqual(expect.stringMatching(/looks for another way/));
  expect(await replayRecording(record)).toMatchObject({ identical: true });
});

test('a goal inside an obstacle fails before anything moves', async () => {
  expect(await trip(`map: { ${BOX.replace('1.2', '2')} }`)).toMatchObject({
    reason: expect.stringMatching(/goal is not in free space/),
    seconds: 0,
  });
});

test('the contest robot meets a box at 1.5 m/s, stalls, and arrives', async () => {
  const run = await tracedRun(join(checkout, 'missions/contest/examples/detour.yaml'), 1, 'goalY=1m');
  const rows = rowsOf(run, 'robot');
  const speeds = rows
    .slice(1)
    .map((row, index) => Math.hypot(row.x - rows[index].x, row.y - rows[index].y) / (row.t - rows[index].t));
  const stopped = speeds.findIndex((speed, index) => index > 20 && speed < 0.5);
  expect(Math.max(...speeds.slice(stopped - 3, stopped))).toBeGreaterThan(1.45);
  expect(Math.hypot(rows.at(-1).x - 3.5, rows.at(-1).y - 1)).toBeLessThan(0.05);
  expect(run.result.status).toBe('success');
});
