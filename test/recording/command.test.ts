import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openRecording } from '../../recording/read-recording.ts';
import { replayRecording } from '../../verify/index.ts';
import { checkout, command, execute, folderWith, marsupial, marsupialJson } from '../support/project.ts';

test('a dragged dock replays as identical, whole and cut off at two thirds', async () => {
  const folder = folderWith();
  const run = await marsupialJson(['run', 'dock', '--set', 'drag=true', '--record', 'dock.mcap'], folder);
  expect(run).toMatchObject({ status: 'success', metrics: { drags: 1 } });
  const bytes = readFileSync(join(folder, 'dock.mcap'));
  writeFileSync(join(folder, 'cut.mcap'), bytes.subarray(0, Math.floor((bytes.length * 2) / 3)));

  const [whole, cut] = await Promise.all(
    ['dock.mcap', 'cut.mcap'].map((file) => marsupialJson(['replay', file], folder)),
  );
  expect(whole).toMatchObject({ code: 0, identical: true, complete: true, changedFiles: [] });
  expect(whole.seconds).toBeGreaterThanOrEqual(run.seconds);
  expect(cut).toMatchObject({ code: 0, identical: true, complete: false });
  expect(cut.seconds).toBeGreaterThan(run.seconds / 2);

  const recording = await openRecording(join(folder, 'dock.mcap'));
  recording.close();
  expect(recording.header.source.mission).toEqual({ shipped: 'dock' });
});

test('a moved project replays, and a threshold changed in its own skill is named with its file', async () => {
  const skill = (limit) => `import { defineSkill } from 'marsupial-robotics';
import { first } from 'rxjs';
export const creep = defineSkill({ name: 'creep', summary: 'Creeps.', reads: ['odometry'], drives: ['base'],
  run({ odometry, base }) { base.drive({ forward: 0.1 }); return odometry.samples$.pipe(first(({ x }) => x > ${limit})); } });
`;
  const text = 'version: 1\nuse: [skills.ts]\nmodel: rover\ndo: creep\n';
  const folder = folderWith({ 'old/mission.yaml': text, 'old/skills.ts': skill(0.5) });
  expect((await marsupial(['run', 'old/mission.yaml', '--record', 'old/run.mcap'], folder)).code).toBe(0);
  renameSync(join(folder, 'old'), join(folder, 'new'));
  writeFileSync(join(folder, 'new/mission.yaml'), `\uFEFF${text.replaceAll('\n', '\r\n')}`);
  expect(await marsupialJson(['replay', 'new/run.mcap'], folder)).toMatchObject({ identical: true, changedFiles: [] });

  writeFileSync(join(folder, 'new/skills.ts'), skill(0.3));
  const recording = await openRecording(join(folder, 'new/run.mcap'));
  const { t } = recording.between(0, 9).find(({ sensor, value }) => sensor === 'odometry' && value.x > 0.3);
  recording.close();
  const { code, stdout } = await marsupial(['replay', 'new/run.mcap'], folder);
  expect(code).toBe(1);
  expect(stdout).toContain(`changed: new/skills.ts\ndifferent: At ${t} s, robot's skill "creep" succeeds.`);
  expect(readFileSync(join(folder, 'new/run.mcap'), 'latin1')).not.toContain('defineSkill');
});

test('stubs, --set and --ticks replay, and a mission that has gone can be named', async () => {
  const tree = `<root BTCPP_format="4"><BehaviorTree ID="Main"><Sequence>
    <ScriptCondition code="laps == 2"/><Plan/><Follow/></Sequence></BehaviorTree></root>`;
  const folder = folderWith({ 'tree.xml': tree });
  const flags = ['--set', 'laps=2', '--stub', 'Plan=RRS', '--stub', 'Follow=R', '--ticks', '6', '--record', 'run.mcap'];
  expect(await marsupialJson(['run', 'tree.xml', ...flags], folder)).toMatchObject({ status: 'stopped' });
  mkdirSync(join(folder, 'away'));
  renameSync(join(folder, 'tree.xml'), join(folder, 'away/other.xml'));
  await expect(replayRecording(join(folder, 'run.mcap'))).rejects.toThrow(/is not there.*--mission/);
  const replay = await marsupialJson(['replay', 'run.mcap', '--mission', 'away/other.xml'], folder);
  expect(replay).toMatchObject({ code: 0, identical: true, changedFiles: [], seconds: 0.5 });
});

test('after kill -9, a live run has lost less than a second and replays', async () => {
  const folder = folderWith({ 'mission.yaml': 'version: 1\ndo: { wait: 0.1 s, repeat: 1000 }' });
  const program = `import { loadMission, startMission } from ${JSON.stringify(join(checkout, 'dist/index.js'))};
    const run = startMission(await loadMission('mission.yaml'), { speed: 1, record: 'run.mcap' });
    run.events.subscribe(({ t }) => t >= 2.5 && process.kill(process.pid, 'SIGKILL'));`;
  const [, signal] = await once(
    spawn(process.execPath, ['--input-type=module', '-e', program], { cwd: folder }),
    'exit',
  );
  expect(signal).toBe('SIGKILL');
  const { identical, complete, seconds } = await replayRecording(join(folder, 'run.mcap'));
  expect({ identical, complete }).toEqual({ identical: true, complete: false });
  expect(seconds).toBeGreaterThan(1.5);
});

test('a disk that fills up ends the recording with a warning, and the mission succeeds', async () => {
  const folder = folderWith();
  const limited = ['-c', 'ulimit -f 100; exec "$0" "$@"', process.execPath, command];
  const { code, stderr } = await execute('sh', [...limited, 'run', 'square', '--record', 'run.mcap'], folder);
  expect(code).toBe(0);
  expect(stderr).toMatch(/^warning: The recording run.mcap ends early: .*The mission goes on.\n$/);
  expect(await replayRecording(join(folder, 'run.mcap'))).toMatchObject({ identical: true, complete: false });
});

test('no file is lost to a run that fails to load, or to a slip of the flag', async () => {
  const files = { 'bad.yaml': 'version: 1\ndo: fly', 'good.yaml': 'version: 1\ndo: succeed', 'old.mcap': 'precious' };
  const folder = folderWith(files);
  expect((await marsupial(['run', 'bad.yaml', '--record', 'old.mcap'], folder)).code).toBe(2);
  const slip = await marsupial(['run', 'good.yaml', '--record', 'bad.yaml'], folder);
  expect(slip).toMatchObject({ code: 2, stderr: expect.stringContaining('is not a recording') });
  for (const [name, text] of Object.entries(files)) expect(readFileSync(join(folder, name), 'utf8')).toBe(text);
  expect(await marsupial(['replay', 'old.mcap'], folder)).toMatchObject({ code: 2, stdout: '' });
});

test('a change is found in whatever a module imports, however deep and however it is written', async () => {
  const parts = {
    'lib/index.ts': "export * from './gains.js';\nimport '../side.mjs';",
    'lib/gains.ts': "import './index.ts';\nexport const limits = require('../limits.json');",
    'limits.json': '{ "far": 1 }',
    'side.mjs': 'export {};',
  };
  const folder = folderWith({
    ...parts,
    'mission.yaml': 'version: 1\nuse: [skills.ts]\ndo: nod\n',
    'skills.ts': `import { defineSkill } from 'marsupial-robotics';
import { limits } from "./lib";
// import { old } from './gone.ts';
export const nod = defineSkill({ name: 'nod', summary: 'Nods.', run: ({ clock }) => clock.sleep(limits.far) });`,
    'unused.ts': '',
  });
  expect((await marsupial(['run', 'mission.yaml', '--record', 'run.mcap'], folder)).code).toBe(0);
  for (const [name, text] of Object.entries({ ...parts, 'unused.ts': '' }))
    writeFileSync(join(folder, name), `${text} `);
  const { identical, changedFiles } = await marsupialJson(['replay', 'run.mcap'], folder);
  expect(identical).toBe(true);
  expect(changedFiles.toSorted()).toEqual(Object.keys(parts).toSorted());
});
