// What users stored with a release must open, whole, in every later one. So never change or remake these samples:
// a new version of a format gets a folder of its own.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMission, loadRig } from '../index.ts';
import { openRecording } from '../recording/read-recording.ts';
import { loadTree } from '../trees/index.ts';
import { generateTests, replayRecording } from '../verify/index.ts';
import { finish } from './support/missions.ts';
import { checkout, folderWith, marsupialJson } from './support/project.ts';

describe('what was stored in version 1', () => {
  const folder = folderWith();
  cpSync(join(checkout, 'test/fixtures/formats/1'), folder, { recursive: true });
  const at = (file) => join(folder, file);

  test('a mission runs, with its machine, model and world', async () => {
    const mission = await loadMission(at('mission.yaml'));
    const { world, robots, warnings } = mission.plan();
    expect(warnings).toEqual([]);
    expect(world).toMatchObject({
      link: { delay: 0.03, loss: 0.02 },
      walls: [
        {
          height: 0.5,
          through: [
            { x: 2, y: 2 },
            { x: -2, y: 2 },
            { x: -2, y: -2 },
          ],
        },
      ],
      obstacles: [{ at: { x: 1.5, y: -1 }, size: { length: 0.4, width: 0.3, height: 0.2 } }],
    });
    expect(robots[1]).toMatchObject({
      start: { x: 0.5, y: 0, heading: Math.PI / 2 },
      model: { devices: { base: { track: 0.22, topSpeed: 0.6, noise: 0.05 }, pose: { period: 0.5 } } },
    });
    const { status, notes, transitions } = await finish(mission);
    expect([status, transitions.at(-1).state]).toEqual(['success', 'filed']);
    expect(notes).toEqual(expect.arrayContaining(['Waited for gate', 'Waited for shed']));
  });

  test('a rig gives its drivers, pins and limits', async () => {
    const rig = await loadRig(at('rig.yaml'), { set: { port: '/dev/ttyACM7' } });
    const { drivers, devices, limits } = (await loadMission(at('mission.yaml'), { rig }))
      .plan()
      .rig.robots.get('rover');
    expect(drivers).toMatchObject([
      { settings: { port: '/dev/ttyACM7', wheelTrack: 0.25, pins: { lamp: { pin: 13 } } } },
    ]);
    expect([[...devices.keys()], limits]).toEqual([
      ['base', 'odometry', 'lamp', 'button'],
      { speed: 0.4, acceleration: 1 },
    ]);
  });

  test('a recording gives every event, and replays', async () => {
    const recording = await openRecording(at('recording.mcap'));
    const counts = {};
    for (const { type } of recording.all()) counts[type] = (counts[type] ?? 0) + 1;
    recording.close();
    expect(counts).toEqual({
      ...{ truth: 103, task: 22, state: 2, node: 33, tick: 111, sample: 13, write: 4 },
      ...{ lease: 8, command: 4, stop: 3, timer: 102, note: 3, message: 4, end: 1 },
    });
    expect(recording.result).toMatchObject({ status: 'success', seconds: 5.06, params: { stops: ['gate', 'shed'] } });
    const replay = await replayRecording(at('recording.mcap'), { mission: at('mission.yaml') });
    expect(replay).toMatchObject({ identical: true, complete: true });
  });

  test('a checkpoint resumes where it was, also through the command', async () => {
    cpSync(at('checkpoint'), at('copy'));
    const mission = await loadMission(at('mission.yaml'));
    const { status, notes } = await finish(mission, { checkpoint: at('checkpoint'), resume: true });
    expect([status, notes.filter((note) => note.startsWith('Waited'))]).toEqual(['success', ['Waited for shed']]);
    const resumed = await marsupialJson(['run', 'mission.yaml', '--checkpoint', 'copy', '--resume'], folder);
    expect(resumed).toMatchObject({ status: 'success', transitions: [{ t: 3 }, { state: 'filed' }] });
  });

  test("a tree's saved progress is restored", () => {
    const ticked = [];
    const leaf = (name) => () => ticked.push(name) && 'success';
    const tree = loadTree(readFileSync(at('tree.xml'), 'utf8'), {
      actions: { First: leaf('First'), Second: leaf('Second') },
    });
    tree.restore(JSON.parse(readFileSync(at('saved-tree.json'), 'utf8')));
    expect([tree.tick(), ticked, tree.blackboard.get('laps')]).toEqual(['success', ['Second'], 2]);
  });

  test("a machine's kept paths run", async () => {
    const { paths, run } = await generateTests(at('desk.yaml'), { keep: at('paths.yaml') });
    expect(paths).toHaveLength(2);
    for (const path of paths) await run(path);
  });
});

test("a machine's kept paths of version 2 run", async () => {
  const at = (file) => join(checkout, 'test/fixtures/formats/2', file);
  const { paths, run, uncovered } = await generateTests(at('ferry.mjs'), { keep: at('paths.yaml') });
  expect([paths.length, uncovered]).toEqual([6, []]);
  for (const path of paths) await run(path);
});

describe.each([
  [1, 'release/scans.mcap'],
  [2, 'formats/2/recording.mcap'],
])('a recording with scans in version %d', (version, file) => {
  const path = join(checkout, 'test/fixtures', file);

  test('gives its beams without a return, and replays', async () => {
    const recording = await openRecording(path);
    const events = [...recording.all()];
    recording.close();
    const { ranges } = events.find(({ sensor }) => sensor === 'laser').value;
    expect([recording.header.version, events.length]).toEqual([version, 24]);
    expect(ranges).toEqual([Infinity, expect.closeTo(0.99, 1), Infinity]);
    const mission = join(checkout, 'test/fixtures/formats/2/scans.yaml');
    expect(await replayRecording(path, { mission })).toMatchObject({ identical: true, complete: true });
  });
});
