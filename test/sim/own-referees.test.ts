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
  [{ judge: ({ bodyOf }) => bodyOf('robt') }, 'there is no robot or item "robt". Did you mean "robot"?'],
  [{ judge: () => {} }, 'judge must return an object with a watch or a verdict'],
  [{ judge: () => ({ watch() {}, onEvent: (event) => event.no.such }) }, 'Cannot read properties of undefined'],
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

describe("a user's referee has all that a shipped one has", () => {
  const crate = { at: { x: 0.6, y: 0 }, size: { length: 0.2, width: 0.2, height: 0.2 } };
  const tagger = defineReferee({
    name: 'tag',
    summary: '',
    inputs: { robot: z.string(), item: z.string() },
    check({ inputs, modelOf, requireItem, refuse }) {
      requireItem('item', inputs.item);
      if (modelOf('robot', inputs.robot)?.devices.base === undefined) refuse('robot', 'It cannot drive.');
    },
    expects: ({ robot, item }) => [{ mover: robot, mayTouch: item }],
    judge({ inputs, bodyOf, contacts, log }, savepoint) {
      const tagged = savepoint.recall() ?? [];
      savepoint.keep(() => tagged);
      return {
        watch() {
          for (const { mover, other, expected, normal, closingSpeed } of contacts()) {
            if (tagged.length > 0 || other !== bodyOf(inputs.item)) continue;
            tagged.push({ expected: Number(expected), normalX: normal.x, closingSpeed, x: mover.pose.x });
            log(mover.name, `has tagged ${other.name}`);
          }
        },
        verdict: () => ({ metrics: tagged[0], failure: tagged.length === 0 && 'nothing was tagged' }),
      };
    },
  });
  const world = { items: { crate }, referee: { kind: 'tag', robot: 'robot', item: 'crate' } };
  const model = {
    size: { length: 0.4, width: 0.3, height: 0.2 },
    devices: { base: { kind: 'base', track: 0.3, topSpeed: 1 }, odometry: { kind: 'odometry' } },
  };
  const tagging = (node) => missionFrom({ use: tagger, model, world, do: node });
  const THERE_AND_BACK = [{ drive: { distance: '32 cm', pace: 0.1 } }, { drive: '-20 cm' }, { wait: 5 }];

  test('a world names it, and it sees contacts and bodies, expects a contact, and logs', async () => {
    const { status, metrics, notes } = await finish(await tagging(THERE_AND_BACK));
    expect([status, notes]).toEqual(['success', expect.arrayContaining(['has tagged crate'])]);
    expect(metrics).toMatchObject({ expected: 1, normalX: expect.closeTo(-1), x: expect.closeTo(0.3) });
    expect(metrics.closingSpeed).toBeGreaterThan(0.01);
    expect((await finish(await tagging({ wait: 1 }))).reason).toBe('referee: nothing was tagged');
  });

  test('a checkpoint keeps its state', async () => {
    const { whole, metrics } = await crashAt(8, await tagging(withSaveAt(8, THERE_AND_BACK)));
    expect([metrics.x, metrics.expected]).toEqual([whole.metrics.x, 1]);
  });

  test('it cannot move or change what it sees', async () => {
    const watch = ({ bodyOf }) => {
      const { pose, model } = bodyOf('robot');
      [pose.y, model.devices.base.topSpeed] = [9, 0];
    };
    const use = defineReferee({ name: 'own', summary: '', watch });
    const route = { route: { robot: 'robot', through: [{ x: 0.3, y: 0 }] } };
    expect((await finish(await judged(['own', route], { drive: '30 cm' }, { use }))).status).toBe('success');
  });

  test('check reports its mistakes and those of a shipped one, each at its place', async () => {
    const files = {
      'rules.ts': `import { defineReferee, z } from 'marsupial-robotics';
        const rules = { summary: '', inputs: { robot: z.string() }, watch() {} };
        export const own = defineReferee({ ...rules, name: 'own', check: ({ inputs, modelOf }) => modelOf('robot', inputs.robot) });
        export const odd = defineReferee({ ...rules, name: 'odd', expects: () => [{ mover: 'robot' }] });
        export const route = defineReferee({ ...rules, name: 'route' });`,
    };
    const check = (lines) =>
      problemsOf(`version: 1\n${lines}\nuse: rules.ts\nmodel: rover\ndo: { wait: 1 s }\n`, files);
    const noRobot = 'error: The mission has no simulated robot "robt". Did you mean "robot"?';
    expect(await check('world: { referee: { kind: own, robot: robt } }')).toEqual([`mission.yaml:2:39 ${noRobot}`]);
    expect(await check('referees: [own: robt]')).toEqual([`mission.yaml:2:12 ${noRobot}`]);
    expect(await check('referees: [odd: robot]')).toEqual([expect.stringMatching(/odd is broken: .*mayTouch/s)]);
    expect(await check('world: { referee: { kind: owm } }')).toEqual([
      'mission.yaml:2:27 error: Unknown referee "owm". Did you mean "own"?',
    ]);
    expect(await check('world: { referee: { kind: docking, carrier: robot, child: constructor } }')).toEqual([
      expect.stringContaining('robot has no bay "bay". There are none here.'),
      expect.stringContaining('2:59 error: The mission has no simulated robot "constructor"'),
    ]);
    // A user's "route" does not take the place of a world's.
    expect(await check('world: { referee: { kind: route, robot: robot } }')).toEqual([
      expect.stringContaining('"through" is missing'),
    ]);
  });
});

test('a foul stands, though the referee does not repeat it and the mission has just succeeded', async () => {
  const use = defineReferee({ name: 'once', summary: '', watch: ({ time }) => time === 0 && 'false start' });
  expect((await finish(await judged('once', { log: 'done' }, { use }))).reason).toBe('referee: false start');
});

test('a declaration that would leave a rule unused is refused', () => {
  expect(() => defineReferee({ name: 'both', summary: '', watch() {}, judge: () => ({}) })).toThrow('would go unused');
});
