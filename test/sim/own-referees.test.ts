import { defineReferee, length, loadMission, z } from '../../index.ts';
import { attach, defineMission } from '../../language/builder/index.ts';
import { crashAt, missionFrom, withSaveAt } from '../support/checkpoints.ts';
import { finish, IN_THE_YARD, problemsOf } from '../support/missions.ts';

const fence = defineReferee({
  name: 'fence',
  summary: '',
  inputs: { at: length },
  metrics: { farthest: 0, never: Number.POSITIVE_INFINITY },
  watch({ inputs, poseOf, metrics }) {
    metrics.farthest = Math.max(metrics.farthest, poseOf('robot').x);
    return metrics.farthest > inputs.at && 'it has crossed the fence';
  },
});
const meter = defineReferee({
  name: 'meter',
  summary: '',
  inputs: { most: z.number().default(100) },
  metrics: { lit: 0 },
  watch({ outputOf, metrics, seconds }) {
    if (outputOf('robot', 'lamp')) metrics.lit += seconds;
  },
  atEnd: ({ inputs, metrics }) => metrics.lit > inputs.most && 'the lamp was lit for too long',
});
const LAMP_FOR_2_S = [
  { wait: 1 },
  { 'set-output': { value: true } },
  { wait: 2 },
  { 'set-output': { value: false } },
  { wait: 1 },
];
const judged = (referees, node, more = {}) =>
  missionFrom({ use: [fence, meter], model: 'rover', referees, do: node, ...more });

test('a foul ends the run where the robot truly is, whatever its odometry says', async () => {
  const world = { script: [{ at: 0, move: { robot: 'robot', to: { x: 0.4, y: 0 } } }] };
  const { status, reason, metrics } = await finish(await judged({ fence: '50 cm' }, { drive: '30 cm' }, { world }));
  expect([status, reason]).toEqual(['failure', 'referee: it has crossed the fence']);
  expect(metrics).toEqual({ farthest: expect.closeTo(0.5, 1), collisions: 0 });
});

test('every referee measures, and one turns a success into a failure at the end', async () => {
  const passed = await finish(await judged([{ fence: '1 m' }, 'meter'], LAMP_FOR_2_S));
  expect(passed).toMatchObject({ status: 'success', metrics: { farthest: 0, lit: expect.closeTo(2, 1) } });
  const failed = await finish(await judged([{ fence: '1 m' }, { meter: 1.5 }], LAMP_FOR_2_S));
  expect(failed).toMatchObject({ status: 'failure', reason: 'referee: the lamp was lit for too long' });
});

test('runs of one mission share no metrics, and a checkpoint keeps them', async () => {
  const { whole, metrics } = await crashAt(3.5, await judged('meter', withSaveAt(3.5, LAMP_FOR_2_S)));
  expect([whole.metrics.lit, metrics.lit]).toEqual([expect.closeTo(2, 1), expect.closeTo(2, 1)]);
});

test("it judges beside the world's referee, and sees places and points", async () => {
  const seen = [];
  const atEnd = ({ poseOf }) => void seen.push(poseOf('home'), poseOf('robot.nose'));
  const referees = [attach(defineReferee({ name: 'look', summary: '', metrics: { one: 1 }, atEnd }))];
  const model = { size: { length: 0.4, width: 0.3, height: 0.2 }, points: { nose: { x: 0.2, z: 0.1 } } };
  const referee = { kind: 'destination', robot: 'robot', goal: '0, 0', within: '2 m' };
  const robots = { robot: { model, start: { x: 1 }, do: { wait: 0.1 } } };
  const world = { places: { home: { x: 3, y: 4 } }, referee };
  const { metrics } = await finish(await loadMission(defineMission({ world, referees, robots })));
  expect(metrics).toEqual({ miss: 1, one: 1, collisions: 0 });
  expect(seen).toEqual([
    { x: 3, y: 4, z: 0, heading: 0 },
    { x: 1.2, y: 0, z: 0.1, heading: 0 },
  ]);
});

test.each([
  [{ watch: ({ poseOf }) => poseOf('robt') }, 'there is no place, item, robot or point "robt". Did you mean "robot"?'],
  [{ atEnd: ({ outputOf }) => outputOf('robot', 'lmap') }, 'Did you mean "lamp"?'],
  [{ watch: () => true }, 'watch must return a reason as text'],
  [{ atEnd: () => Promise.reject(new Error('late')) }, 'cannot be async'],
])('a broken referee fails the run, and says why (%#)', async (rulings, cause) => {
  const use = defineReferee({ name: 'own', summary: '', ...rulings });
  const { status, reason } = await finish(await judged('own', { wait: 1 }, { use }));
  expect([status, reason]).toEqual(['failure', expect.stringMatching(/^referee: own is broken: /)]);
  expect(reason).toContain(cause);
});

test('check names an unknown referee, a wrong unit, and a mission with nothing to judge', async () => {
  const files = {
    'rules.ts': `import { defineReferee, length } from 'marsupial-robotics';
      export const fence = defineReferee({ name: 'fence', summary: '', inputs: { at: length }, watch() {} });`,
  };
  const rest = 'use: rules.ts\ndo: { wait: 1 s }\n';
  expect(await problemsOf(`${IN_THE_YARD}referees: [fense, fence: 3 s]\n${rest}`, files)).toEqual([
    'mission.yaml:4:12 error: Unknown referee "fense". Did you mean "fence"?',
    expect.stringMatching(/^mission.yaml:4:26 error: .*length/),
  ]);
  expect(await problemsOf(`version: 1\nreferees: [fence: 3 m]\n${rest}`, files)).toEqual([
    'mission.yaml:2:12 error: Nothing is simulated for it to judge. Give a robot a "model".',
  ]);
});
