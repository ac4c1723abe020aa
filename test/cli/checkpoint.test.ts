import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { faultsIn, killAndResume } from '../../bench/resume/kill.js';
import { createRandom } from '../../core/kernel/random.ts';
import { commandLine, folderWith, marsupial, marsupialJson } from '../support/project.ts';
import { missionFile, start, startBroker } from '../support/team.ts';

const WAITS_FOR_EVER = 'version: 1\ntimeout: none\ndo: [log: Hello, wait]\n';
const RUN = ['run', 'mission.yaml', '--checkpoint', 'saved'];

test('a mission that is killed at random moments resumes and finishes, and no at-most-once step runs twice', async () => {
  expect(await killAndResume(5, createRandom(1))).toMatchObject({ kills: 5, faults: [] });
}, 180_000);

test('the judge of that notices each kind of fault', () => {
  expect(faultsIn(['a', 'once b', 'killed', 'a', 'once b'], ['a', 'once b', 'c'])).toEqual([
    'ran twice: once b',
    'never ran: c',
    'repeated after it had finished: a',
  ]);
});

test('a checkpoint belongs to one process, outlasts SIGTERM, and keeps the first recording on a resume', async () => {
  const folder = folderWith({ 'mission.yaml': WAITS_FOR_EVER });
  const flags = [...RUN, '--resume', '--record', 'run.mcap'];
  const first = spawn(process.execPath, [...commandLine, ...flags], { cwd: folder });
  const closed = once(first, 'close');
  for await (const text of first.stdout.iterator({ destroyOnReturn: false })) if (String(text).includes('Hello')) break;
  first.stdout.resume();
  const rival = await marsupial(flags, folder).finally(() => first.kill('SIGTERM'));
  await closed;
  expect(rival).toMatchObject({ code: 2, stderr: expect.stringContaining('Another run is using this checkpoint') });

  const recording = readFileSync(join(folder, 'run.mcap'));
  const resumed = await marsupial([...flags, '--ticks', '3'], folder);
  expect(resumed).toMatchObject({ code: 0, stderr: expect.stringContaining('Resuming from the checkpoint') });
  expect(resumed.stdout).not.toContain('Hello');
  expect(readFileSync(join(folder, 'run.mcap')).equals(recording)).toBe(true);
  expect(await marsupialJson(['replay', 'run.2.mcap'], folder)).toMatchObject({ code: 0, identical: true });
}, 120_000);

test('a simulated run with a checkpoint and an at-most-once step replays identically', async () => {
  const folder = folderWith({ 'mission.yaml': 'version: 1\ndo: [wait: 1 s, { log: Pill, at-most-once: true }]\n' });
  await marsupial([...RUN, '--record', 'run.mcap'], folder);
  expect(await marsupialJson(['replay', 'run.mcap'], folder)).toMatchObject({ code: 0, identical: true });
}, 60_000);

test('a robot of a team that is killed and resumed files each confirmed message once, in order', async () => {
  const team = missionFile(`robots:
  scout: { do: { send: item, to: desk, data: $item, confirmed: true, delay: 0.2 s, for-each: [a, b, c, d, e, f] } }
  desk:
    do:
      - set: { all: '' }
      - { do: [{ receive: item, into: got }, set: { all: $all$got }, log: has $all], repeat: 6 }
`);
  const { url } = await startBroker('embedded');
  const as = (robot) =>
    start(['run', team, '--as', robot, '--broker', url, '--checkpoint', `${team}.${robot}`, '--resume']);
  const [scout, desk] = [as('scout'), as('desk')];
  await desk.says('has abc');
  await Promise.all([desk.kill(), scout.kill()]);
  const resumed = [as('scout'), as('desk')];
  expect(await Promise.all(resumed.map(({ ended }) => ended))).toEqual([0, 0]);
  expect(resumed[1].output).toMatch(/Resuming.*has abcdef\n/s);
  expect(resumed[1].output).not.toContain('has a\n');
}, 180_000);

test("a robot that its team's stop has ended carries on from its checkpoint once the team is cleared", async () => {
  const team = missionFile('robots: { scout: { do: [log: first, wait: 0.2 s, log: second, wait] } }\n');
  const { url } = await startBroker('embedded');
  const flags = ['--checkpoint', `${team}.saved`, '--resume'];
  const scout = (...more) => start(['run', team, '--as', 'scout', '--broker', url, ...flags, ...more]);
  const first = scout();
  await first.says('second');
  await start(['stop', team, '--broker', url]).ended;
  expect(await first.ended).toBe(1);
  expect(await start(['run', team, ...flags]).ended).toBe(2);
  await start(['stop', team, '--broker', url, '--clear']).ended;
  const again = scout('--ticks', '2');
  expect(await again.ended).toBe(0);
  expect(again.output).toMatch('Resuming');
  expect(again.output).not.toMatch('first');
}, 180_000);

test('--resume without a checkpoint is bad input', async () => {
  const folder = folderWith({ 'mission.yaml': WAITS_FOR_EVER });
  expect(await marsupial(['run', 'mission.yaml', '--resume'], folder)).toMatchObject({ code: 2 });
});
