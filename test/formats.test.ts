// What users stored with a release must open, whole, in every later one. So never change or remake these samples:
// a new version of a format gets a folder of its own.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connectAsync } from 'mqtt';
import { stateFolder } from '../core/files/state-folder.ts';
import { clearStop, loadMission, loadRig } from '../index.ts';
import { startEmbeddedBroker } from '../links/network/embedded-broker.ts';
import { stopNoteOf } from '../links/network/stop-keeper.ts';
import { topicsOf } from '../links/network/topics.ts';
import { openRecording } from '../recording/read-recording.ts';
import { loadTree } from '../trees/index.ts';
import { generateTests, replayRecording } from '../verify/index.ts';
import { finish } from './support/missions.ts';
import { checkout, folderWith, marsupialJson } from './support/project.ts';
import { brokerOf, until } from './support/team.ts';

const sample = (path) => join(checkout, 'test/fixtures', path);
/** The mission `errand` of version 1. Each recording and checkpoint below that names no other is of this one. */
const folder = folderWith();
cpSync(sample('formats/1'), folder, { recursive: true });
const at = (file) => join(folder, file);

function copyOf(path) {
  const copy = join(folderWith(), 'copy');
  cpSync(sample(path), copy);
  return copy;
}

/** Reads a recording to its end, and closes it. */
function countEvents(recording) {
  const counts = {};
  for (const { type } of recording.all()) counts[type] = (counts[type] ?? 0) + 1;
  recording.close();
  return counts;
}

describe('what was stored in version 1', () => {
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

  test('a checkpoint resumes through the command', async () => {
    const flags = ['--checkpoint', copyOf('release/errand.checkpoint'), '--resume'];
    const resumed = await marsupialJson(['run', 'mission.yaml', ...flags], folder);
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
  const keep = sample('formats/2/paths.yaml');
  const { paths, run, uncovered } = await generateTests(sample('formats/2/ferry.mjs'), { keep });
  expect([paths.length, uncovered]).toEqual([6, []]);
  for (const path of paths) await run(path);
});

describe.each([
  [1, 'release/scans.mcap'],
  [2, 'formats/2/recording.mcap'],
])('a recording with scans in version %d', (version, file) => {
  const path = sample(file);

  test('gives its beams without a return, and replays', async () => {
    const recording = await openRecording(path);
    const events = [...recording.all()];
    recording.close();
    const { ranges } = events.find(({ sensor }) => sensor === 'laser').value;
    expect([recording.header.version, events.length]).toEqual([version, 24]);
    expect(ranges).toEqual([Infinity, expect.closeTo(0.99, 1), Infinity]);
    const mission = sample('formats/2/scans.yaml');
    expect(await replayRecording(path, { mission })).toMatchObject({ identical: true, complete: true });
  });
});

test.each([
  ['formats/1/recording.mcap', 1],
  ['formats/2/errand.mcap', 2],
])('the recording %s gives every event, and replays', async (file, version) => {
  const recording = await openRecording(sample(file));
  expect(countEvents(recording)).toEqual({
    ...{ truth: 103, task: 22, state: 2, node: 33, tick: 111, sample: 13, write: 4 },
    ...{ lease: 8, command: 4, stop: 3, timer: 102, note: 3, message: 4, end: 1 },
  });
  expect(recording.header.version).toBe(version);
  expect(recording.result).toMatchObject({ status: 'success', seconds: 5.06, params: { stops: ['gate', 'shed'] } });
  const replay = await replayRecording(sample(file), { mission: at('mission.yaml') });
  expect(replay).toMatchObject({ identical: true, complete: true });
});

test('a later file of a rotated recording gives every event, and replays from its keyframe', async () => {
  const path = sample('formats/2/rotated.2.mcap');
  expect(countEvents(await openRecording(path))).toEqual({
    ...{ truth: 64, task: 8, state: 1, node: 12, tick: 66, sample: 7 },
    ...{ lease: 2, command: 1, stop: 1, timer: 63, note: 1, message: 4, end: 1 },
  });
  const replay = await replayRecording(path, { mission: at('mission.yaml') });
  expect(replay).toMatchObject({ identical: true, complete: true, from: 28, seconds: 28.06 });
});

// The first is from a little before the release, which also saved when each entry of a world's script is due.
test.each(['formats/1/checkpoint', 'release/errand.checkpoint', 'formats/stopped/checkpoint'])(
  'the checkpoint %s resumes its loop, its timer, its machine and its world',
  async (file) => {
    const resumed = await finish(await loadMission(at('mission.yaml')), { checkpoint: copyOf(file), resume: true });
    const { events, notes, transitions } = resumed;
    // The world's script presses the button at 5 s, and the report takes 60 ms to be confirmed.
    expect(resumed).toMatchObject({ status: 'success', seconds: expect.closeTo(5.06, 2) });
    expect(notes.filter((note) => note.startsWith('Waited'))).toEqual(['Waited for shed']);
    expect(events.find(({ text }) => text === 'Waited for shed').t).toBeCloseTo(4, 2);
    expect(transitions).toMatchObject([{ t: 3, state: 'waiting' }, { state: 'filed' }]);
  },
);

describe('what an emergency stop has left on the disk', () => {
  const reason = 'a person in the way';

  test('holds a checkpoint until it is cleared, whose shape then carries it over to a changed mission', async () => {
    const options = { checkpoint: copyOf('formats/stopped/checkpoint'), resume: true };
    cpSync(sample('formats/stopped/checkpoint.stop'), `${options.checkpoint}.stop`);
    writeFileSync(at('changed.yaml'), readFileSync(at('mission.yaml'), 'utf8').replace('Waited for', 'Left'));
    const changed = await loadMission(at('changed.yaml'));
    await expect(finish(changed, options)).rejects.toThrow(reason);
    expect(clearStop(options.checkpoint)).toBe(reason);
    const { status, notes } = await finish(changed, options);
    expect([status, notes.filter((note) => note.startsWith('Left'))]).toEqual(['success', ['Left shed']]);
  });

  test("gives a robot's computer its team's stop", () => {
    cpSync(sample('formats/stopped'), stateFolder(), { recursive: true });
    expect(stopNoteOf({ url: 'mqtt://127.0.0.1:18831' }, topicsOf('errand')).read()).toEqual({
      stop: { v: 1, from: 'operator', reason },
      clearances: [],
      witness: { robot: 'desk', boot: 'QQqXHGdk' },
    });
  });

  test("gives the embedded broker the team's stop", async () => {
    const { port } = await brokerOf('embedded');
    for (const copy of [0, 1])
      cpSync(sample(`formats/stopped/broker-18831.${copy}`), join(stateFolder(), `broker-${port}.${copy}`));
    const broker = await startEmbeddedBroker({ port, warn: () => undefined });
    const client = await connectAsync(broker.url);
    const retained = {};
    client.on('message', (topic, payload) => (retained[topic] = JSON.parse(payload)));
    await client.subscribeAsync('marsupial/#');
    await until(() => Object.keys(retained).length === 2);
    await client.endAsync();
    await broker.close();
    expect(retained).toMatchObject({
      'marsupial/errand/stop': { from: 'operator', reason },
      'marsupial/errand/presence/desk': { boot: 'QQqXHGdk', status: 'stopped', halted: true },
    });
  });
});
