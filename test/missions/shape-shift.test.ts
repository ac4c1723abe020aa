import { join } from 'node:path';
import { finish, missionOf, runText } from '../support/missions.ts';
import { folderWith, marsupial, marsupialJson } from '../support/project.ts';
import { phasesOf, rowsOf, tracedRun } from '../support/traced-run.ts';

/** From the paper's start and goal: 61.30 m on a bearing of 81.7 deg. */
const STEP_GOAL = { x: 60.66, y: 8.85 };

it('on `step` it is stopped for 10 s, crosses as a triangle, changes back, and ends near the goal', async () => {
  const run = await tracedRun('shape-shift', 11);
  const rows = rowsOf(run, 'robot');
  expect([run.result.status, phasesOf(run, 'robot')]).toEqual([
    'success',
    ['side-by-side', 'triangle', 'side-by-side'],
  ]);
  const miss = Math.hypot(rows.at(-1).x - STEP_GOAL.x, rows.at(-1).y - STEP_GOAL.y);
  expect(miss).toBeLessThan(5);
  expect(run.result.metrics.miss).toBeCloseTo(miss, 0);

  const [, triangle, back] = run.result.transitions;
  const asItWas = rows.filter(({ t }) => t <= triangle.t);
  const foot = Math.max(...asItWas.map(({ x }) => x));
  const stopped = asItWas.filter(({ x }) => x > foot - 0.01);
  expect(stopped.at(-1).t - stopped[0].t).toBeCloseTo(10.2, 0);
  expect(foot - asItWas.at(-1).x).toBeGreaterThan(1);
  expect(Math.max(...asItWas.map(({ z }) => z))).toBe(0);
  expect(Math.max(...rows.filter(({ t }) => t < back.t).map(({ z }) => z))).toBeCloseTo(0.17, 3);
});

it('on `field` it fires all nine rules, and goes on through a minute without GPS', async () => {
  const { code, stdout } = await marsupial(['run', 'shape-shift', '--set', 'course=field', '--seed', '12']);
  const rules = new Set([...stdout.matchAll(/Rule (\d)/g)].map(([, number]) => number));
  expect([code, [...rules].sort().join('')]).toEqual([0, '123456789']);
  expect(stdout).toMatch(/lost its GPS fix.*shape -> .*has a GPS fix again, after 6\d s/s);
});

it('the referee fails a robot that stops short, and the run replays as identical', async () => {
  const folder = folderWith({
    'short.yaml': `version: 1
world:
  earth: { origin: "0, 0", gpsGaps: [{ at: 1 s, lasting: 7 s }] }
  referee: { kind: destination, robot: robot, goal: 0°0′0.5″N 0°E, within: 5 m }
model: shape-shifter
services: [locate-by-gps]
do: { go-to-coordinates: { to: 0°0′0.5″N 0°E, tolerance: 12 m } }`,
  });
  const record = join(folder, 'run.mcap');
  const { reason } = await marsupialJson(['run', 'short.yaml', '--record', record], folder);
  expect(reason).toMatch(/robot ended 1\d\.\d m from its goal, and must be within 5 m/);
  expect(await marsupialJson(['replay', record], folder)).toMatchObject({ identical: true });
});

describe('in a narrow passage', () => {
  const walls = (gap) => [1, -1].map((side) => ({ through: [-1, 2].map((x) => ({ x, y: side * (gap / 2 + 0.05) })) }));
  const inPassage = (gap, tree) =>
    runText(
      JSON.stringify({
        version: 1,
        world: { walls: walls(gap), contacts: [{ mover: 'robot', mayTouch: 'walls' }] },
        model: 'shape-shifter',
        do: tree,
      }),
    );

  it('take-shape fails for a shape that has no room, each time after trying, and the others still fit', async () => {
    const refused = { fallback: [{ 'take-shape': 'triangle' }, { 'take-shape': 'triangle' }] };
    const { status, reason, seconds } = await inPassage(0.5, [{ 'take-shape': 'line' }, refused]);
    expect([status, seconds]).toEqual(['failure', expect.closeTo(12, 0)]);
    expect(reason).toMatch(/no room for the shape "triangle"/);
    expect((await inPassage(0.56, { 'take-shape': 'triangle' })).status).toBe('success');
  });

  it('a run resumes with the outline that it had, where its model would not fit', async () => {
    const mission = await missionOf(`version: 1
world: { walls: ${JSON.stringify(walls(0.32))} }
model: shape-shifter
start: { x: -1.7, y: 0, heading: 0 }
do: [take-shape: line, drive: 1 m, log: inside, wait: 1 s, drive: 1 m]`);
    const checkpoint = join(folderWith(), 'saved');
    const suspend = (run) => run.events.subscribe(({ text }) => text === 'inside' && run.suspend());
    expect((await finish(mission, { checkpoint }, suspend)).status).not.toBe('success');
    expect((await finish(mission, { checkpoint, resume: true })).status).toBe('success');
  });

  it('on `narrow` it goes through both as a line, and lies side-by-side again only outside', async () => {
    const run = await tracedRun('shape-shift', 13, 'course=narrow');
    expect([run.result.status, phasesOf(run, 'robot').at(-1)]).toEqual(['success', 'side-by-side']);
    const inside = rowsOf(run, 'robot').filter(({ x }) => (x > 13 && x < 21) || (x > 40.5 && x < 46));
    // The passages leave a line 8 cm on each side.
    expect(Math.max(...inside.map(({ y }) => Math.abs(y)))).toBeLessThan(0.081);
    expect(phasesOf(run, 'robot').join()).toMatch(/^side-by-side,triangle,line,side-by-side,line,/);
  });
});
