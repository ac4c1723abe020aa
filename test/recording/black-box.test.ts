import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { loadMission } from '../../index.ts';
import { BlackBox } from '../../recording/black-box.ts';
import { openRecording } from '../../recording/read-recording.ts';
import { startMission } from '../../runtime/start-mission.ts';
import { replayRecording } from '../../verify/replay.ts';
import { folderWith, marsupialJson } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { whileDriving } from '../support/rigs.ts';

const missionOf = (text) => loadMission(join(folderWith({ 'm.yaml': `version: 1\n${text}` }), 'm.yaml'));
const FAILS = 'name: round\nmodel: rover\ndo: [wait: 0.1 s, fail]';

async function runInto(blackBox, text = FAILS, options = {}) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  return { ...(await startMission(await missionOf(text), options, { blackBox, onWarning }).done), warnings };
}

let count = 0;
/** Leaves what an earlier run would have, and returns its folder's name. */
function earlier(state, { minutesAgo, minutesLong = 0, bytes = 1, marks = [] }) {
  const name = `round.robot.20260101T000000.${String(count++).padStart(3, '0')}Z`;
  mkdirSync(join(state, 'recordings', name), { recursive: true });
  for (const file of ['run.mcap', ...marks]) {
    const path = join(state, 'recordings', name, file);
    writeFileSync(path, Buffer.alloc(file === 'run.mcap' ? bytes : 0));
    const time = Date.now() / 1000 - 60 * (minutesAgo + (file === 'retry' ? minutesLong : 0));
    utimesSync(path, time, time);
  }
  return name;
}
const kept = (state) => readdirSync(join(state, 'recordings'));

test('a run is kept for its owner alone, without its secrets, and replays', async () => {
  const state = folderWith();
  const box = await BlackBox.load(state);
  const text = 'name: ../a b\nparams: { password: none }\nmodel: rover\ndo: [log: $password, wait: 0.1 s, fail]';
  expect(await runInto(box, text, { set: { password: 'hunter-2-hunter' } })).toMatchObject({ warnings: [] });
  const { first } = box.files;
  expect(kept(state)).toEqual([expect.stringMatching(/^_a_b\.robot\.\d{8}T/)]);
  expect([first, dirname(first)].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o700]);
  const recording = await openRecording(first);
  expect(readFileSync(first, 'latin1') + JSON.stringify([...recording.all()])).not.toContain('hunter');
  recording.close();
  expect(await replayRecording(first)).toMatchObject({ identical: true, complete: true });
});

test('neither a crash loop nor good runs push out the failure that began it', async () => {
  const state = folderWith();
  const failure = earlier(state, { minutesAgo: 900 });
  const lateFailure = earlier(state, { minutesAgo: 800, minutesLong: 60, marks: ['retry'] });
  const others = Array.from({ length: 60 }, (_, index) =>
    earlier(state, { minutesAgo: index + 1, marks: [index % 2 ? 'ended-well' : 'retry'] }),
  );
  const box = await BlackBox.load(state);
  await runInto(box);
  expect(kept(state).slice(0, -1)).toEqual([failure, lateFailure, ...others.slice(0, 50)]);
  expect(readdirSync(dirname(box.files.last))).toEqual(['retry', 'run.mcap']);
});

test('the oldest runs go when their room is full, but not one that has been renamed', async () => {
  const state = folderWith({ 'recordings/the-spill/run.mcap': Buffer.alloc(3e6) });
  const failures = [20, 30, 40].map((minutesAgo) => earlier(state, { minutesAgo, bytes: 0.9e6 }));
  const box = await BlackBox.load(state, 1e6);
  await runInto(box);
  const folder = dirname(box.files.last);
  expect(kept(state).filter((name) => !folder.endsWith(name))).toEqual([...failures.slice(0, 2), 'the-spill']);
  await box.endWell();
  expect(readdirSync(folder)).toEqual(['ended-well', 'run.mcap']);
});

test('a long run keeps its end within the budget', async () => {
  const box = await BlackBox.load(folderWith(), 1e6);
  await runInto(box);
  const first = await openRecording(box.files.first);
  first.close();
  const folder = dirname(box.next('long', []));
  const writer = await box.start(first.header);
  const isDiskIdle = () => !process.getActiveResourcesInfo().some((kind) => kind.startsWith('FSReq'));
  for (let t = 0; t < 150; t++) {
    const { path } = writer;
    writer.add({ type: 'note', t, robot: 'rover', path: '', level: 'info', text: randomBytes(1e4).toString('hex') });
    if (writer.path !== path) await until(isDiskIdle);
  }
  await writer.close();
  expect(readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0)).toBeLessThan(1e6);
  expect(box.files).toMatchObject({ first: undefined, last: expect.stringMatching(/run\.\d\d\.mcap$/) });
});

test('a run goes on if its disk refuses, or never answers', async () => {
  const refused = await BlackBox.load(join(folderWith({ file: '' }), 'file'));
  const silent = Object.assign(await BlackBox.load(folderWith()), { start: () => new Promise(() => undefined) });
  for (const [box, why] of [
    [refused, 'ENOTDIR'],
    [silent, 'the disk does not answer'],
  ]) {
    const warnings = [expect.stringContaining(`cannot begin: ${why}`)];
    expect(await runInto(box, 'model: rover\ndo: { wait: 11 s }')).toMatchObject({ status: 'success', warnings });
    expect(box.files).toBeUndefined();
  }
});

test('a failure on a rig prints commands that work, although nobody asked for a recording', async () => {
  await whileDriving({ deed: 'throw new Error("bumped")' }, async ({ robot, ended }) => {
    robot.sensors.bumpsAndDrops = 1;
    const { code, stderr } = await ended;
    const [, path] = /marsupial inspect (\S+)\n.*marsupial replay \1\n/.exec(stderr);
    expect([code, path.startsWith(process.env.XDG_STATE_HOME)]).toEqual([1, true]);
    expect(await marsupialJson(['replay', path])).toMatchObject({ identical: true, complete: true });
  });
});
