import { filter } from 'rxjs';
import { Handover } from '../../../core/kernel/handover.ts';
import { type Data, runTask, type Task } from '../../../core/kernel/task.ts';
import * as skills from '../../../skills/index.ts';
import { type Simulated, simulateDocking } from '../../support/simulated.ts';

const tasks = new Map<string, Task>();

/** Runs one task on each robot named, and gives how each ended, in the same order. */
async function perform(world: Simulated, jobs: [string, Task, Data?][], seconds = 200): Promise<string[]> {
  const endings = jobs.map(() => 'running');
  jobs.forEach(([robot, task, inputs], index) => {
    const end = (how: string): void => {
      endings[index] = how;
      if (!endings.includes('running')) world.queue.stop();
    };
    const scope = { robot: world.robot(robot), path: task.name, handover: new Handover(world.queue), tasks };
    runTask(task, scope, inputs).subscribe({ complete: () => end('success'), error: ({ reason }) => end(reason) });
  });
  await world.run(seconds);
  return endings;
}

test('the search ends facing the marker, and reports the sighting', async () => {
  const world = simulateDocking({ heading: 2.4 });
  expect(await perform(world, [['scout', skills.searchForDock]])).toEqual(['success']);
  expect(Math.abs(world.truth('scout').heading)).toBeGreaterThan(2.7);
  const sighting = world.events.find((event) => event.type === 'report' && event.name === 'marker');
  const [u, v, width, slope] = Array(4).fill(expect.any(Number));
  expect(sighting).toMatchObject({ value: { u, v, width, slope, marks: [{ shape: 'line' }, { shape: 'point' }] } });
});

test('a scout with hidden errors, off the centre line of a dock that cannot turn, creeps onto it and learns its speed', async () => {
  const world = simulateDocking({ distance: 0.85, bearing: 0.02, hiddenErrors: true, seed: 2 });
  expect(await perform(world, [['scout', skills.closeOnDock]])).toEqual(['success']);
  const { x, overrun } = world.events.findLast(({ type, name }) => type === 'report' && name === 'course').value;
  const truth = world.truth('scout');
  // The marker is up to 2 mm and 1 deg off the entrance, which no camera can tell.
  expect(Math.abs(truth.y)).toBeLessThan(0.009);
  expect(Math.abs(0.325 - x - truth.x)).toBeLessThan(0.01);
  const course = { x, y: 0, heading: 0, veer: 0, overrun };
  await perform(world, [['scout', skills.driveBlind, { from: course, to: 0, atMost: '10 cm' }]]);
  expect(truth.x - world.truth('scout').x).toBeCloseTo(0.1, 2.4);
  expect(Math.abs(overrun)).toBeGreaterThan(0.04);
});

test('a second pass needs no more room, and learns nothing from tracks that differ in reverse', async () => {
  const world = simulateDocking({ distance: 0.85, bearing: 0.02, hiddenErrors: true, seed: 2 });
  expect(await perform(world, [['scout', skills.closeOnDock, { passes: 2 }]])).toEqual(['success']);
  const courses = world.events.filter(({ type, name }) => type === 'report' && name === 'course').map((e) => e.value);
  const turnsBack = courses.findIndex(({ x }) => x > -0.38);
  const farthest = Math.min(...courses.slice(turnsBack).map(({ x }) => x));
  expect(-farthest - 0.08).toBeCloseTo(0.79, 1);
  const [before, after] = [courses[turnsBack + 8], courses.find(({ x }) => x === farthest)];
  expect(after.veer).toBeCloseTo(before.veer, 2);
  expect(Math.abs(world.truth('scout').y)).toBeLessThan(0.009);
});

test.each([
  [{ mostShift: '1 mm' }, /the marker has jumped/],
  [{}, /its course is good only to/],
])(
  'if the dock turns by 1 deg late in the creep, the scout backs off to see the whole marker: %o',
  async (inputs, why) => {
    const world = simulateDocking({ distance: 0.7 });
    const scope = { robot: world.robot('mother'), path: 'move', handover: new Handover(world.queue), tasks };
    world.queue.after(12.5, () => runTask(skills.move, scope, { turn: '10 deg/s', for: 0.1 }).subscribe());
    expect(await perform(world, [['scout', skills.closeOnDock, { runUp: '60 cm', ...inputs }]])).toEqual([
      expect.stringMatching(why),
    ]);
    expect(world.truth('scout').x - 0.325 - 0.08).toBeGreaterThan(0.44);
  },
);

test('a check fails if the marker is not where it was', async () => {
  const check = (y: number) =>
    perform(simulateDocking({ distance: 0.48 }), [
      ['scout', skills.checkDock, { controller: 'published', marker: { x: 0.4, y, heading: 0 } }],
    ]);
  expect(await check(0)).toEqual(['success']);
  expect(await check(0.04)).toEqual([expect.stringContaining('the marker has moved by')]);
});

test('an approach with no marker in view fails without moving', async () => {
  const world = simulateDocking({ heading: 0 });
  expect(await perform(world, [['scout', skills.approachDock]])).toEqual(['it has lost sight of the marker']);
  expect(world.truth('scout').x).toBeCloseTo(1.325, 6);
});

test.each([
  [40, 'success'],
  [Number.POSITIVE_INFINITY, 'its camera has been silent for 15 s'],
])('a scout whose camera falls silent until frame %d stands meanwhile, and ends in %s', async (back, ending) => {
  const world = simulateDocking({ distance: 1.5 });
  const camera = world.simulation.devices('scout').camera;
  const samples$ = camera?.samples$?.pipe(filter((_, count) => count < 8 || count >= back));
  world.robot('scout').fit('camera', { ...camera, kind: 'camera', samples$ });
  const places: number[] = [];
  for (const time of [2.5, 5]) world.queue.after(time, () => places.push(world.truth('scout').x));
  expect(await perform(world, [['scout', skills.approachDock]])).toEqual([ending]);
  expect(places).toEqual([expect.closeTo(1.55, 1), expect.closeTo(places[0] as number, 4)]);
});

test.each([
  ['scout', { skew: 0.2 }, -1],
  ['scout', { slope: -0.1 }, 1],
  ['scout', { skew: 'much' }, 0],
  ['mother', { skew: 0.2 }, 0],
])(
  'on features from %s with %o, the mother turns by the sign %i, and only while they are fresh',
  async (from, data, sign) => {
    const world = simulateDocking();
    const features = { u: 320, width: 100, slope: 0, matching: false, ...data };
    world.queue.after(0.1, () => world.link.send({ from, to: 'mother', event: 'features', data: features }));
    await perform(world, [['mother', skills.alignDock, { child: 'scout' }]], 5);
    const { heading } = world.truth('mother');
    expect(Math.sign(heading)).toBe(sign);
    expect(Math.abs(heading)).toBeLessThan(0.1);
  },
);

test('by the published law, the mother turns more slowly once the child is matching', async () => {
  const turned = async (matching: boolean): Promise<number> => {
    const world = simulateDocking();
    const data = { u: 320, width: 100, slope: -0.1, matching };
    world.queue.after(0.1, () => world.link.send({ from: 'scout', to: 'mother', event: 'features', data }));
    await perform(world, [['mother', skills.alignDock, { child: 'scout' }]], 2);
    return world.truth('mother').heading;
  };
  expect((await turned(true)) / (await turned(false))).toBeCloseTo(1.5 / 8, 1);
});

test.each<[Task, Data, string | RegExp]>([
  [skills.moveLift, { level: 'bay' }, 'success'],
  [skills.moveLift, { level: 'bey' }, /no level "bey".*bay/],
  [skills.moveLift, { height: '20 cm', within: '1 s' }, 'the lift has not reached 0.2 m within 1 s'],
  [skills.awaitSwitch, { name: 'bay', closed: false }, 'success'],
  [skills.awaitSwitch, { name: 'bay' }, 'running'],
  [skills.awaitSwitch, { name: 'platform', within: '2 s' }, 'the switch "platform" has not closed in 2 s'],
  [skills.awaitSwitch, { name: 'platfrom' }, /no switch "platfrom".*platform/],
])("the mother's lift and switches end as they should: case %#", async (skill, inputs, ending) => {
  const [ended] = await perform(simulateDocking(), [['mother', skill, inputs]], 5);
  expect(ended).toMatch(ending);
});
