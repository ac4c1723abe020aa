import { takeWhile } from 'rxjs';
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

test('a scout off the centre line of a dock that cannot turn creeps onto it', async () => {
  const world = simulateDocking({ distance: 0.6, bearing: 0.015 });
  expect(await perform(world, [['scout', skills.closeOnDock, { pace: '2.5 cm/s' }]])).toEqual(['success']);
  expect(Math.abs(world.truth('scout').y)).toBeLessThan(0.002);
});

test('the creep ends at once if the dock turns', async () => {
  const world = simulateDocking({ distance: 0.7 });
  const jobs: [string, Task, Data?][] = [['scout', skills.closeOnDock]];
  expect(await perform(world, [...jobs, ['mother', skills.showDock, { rate: '2 deg/s' }]], 3)).toEqual([
    'the marker has jumped',
    'running',
  ]);
});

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

test('a scout whose camera falls silent stops', async () => {
  const world = simulateDocking({ distance: 2.6 });
  const scout = world.robot('scout');
  const camera = world.simulation.devices('scout').camera;
  scout.fit('camera', {
    ...camera,
    kind: 'camera',
    samples$: camera?.samples$?.pipe(takeWhile((_, count) => count < 8)),
  });
  expect(await perform(world, [['scout', skills.approachDock]])).toEqual(['the camera has sent no frame for 1.0 s']);
  await world.run(5);
  expect(world.truth('scout').x).toBeGreaterThan(2.925 - 0.5);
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
  expect((await turned(true)) / (await turned(false))).toBeCloseTo(1.5 / 8, 2);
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
