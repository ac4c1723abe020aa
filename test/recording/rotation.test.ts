import { copyFileSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { defineMachine, defineSkill, loadMission, startMission } from '../../index.ts';
import { feedOfRecording } from '../../inspector/server/show-recording.ts';
import { parseBudget } from '../../recording/budget.ts';
import { openRecording } from '../../recording/read-recording.ts';
import { seriesOf } from '../../recording/series.ts';
import { TransitionLog } from '../../runtime/result.ts';
import { replayRecording } from '../../verify/replay.ts';
import { folderWith, marsupial } from '../support/project.ts';

const BUDGET = 1e6;
/** Each second it reports noise that compresses to about 4 kB. */
const babble = defineSkill({
  name: 'babble',
  summary: '',
  async run({ clock, random, report }) {
    for (;;) {
      report(
        'noise',
        Array.from({ length: 500 }, () => random.uniform(0, 1)),
      );
      await clock.sleep(1);
    }
  },
});
const talker = defineMachine({
  config: { id: 'talker', initial: 'talking', states: { talking: { invoke: { src: 'babble' } } } },
});
const missionFor = (seconds) =>
  loadMission({ version: 1, use: [babble, talker], do: { race: ['talker', { wait: `${seconds} s` }] } });
const sizeOf = (folder) =>
  readdirSync(folder).reduce(
    (sum, file) => sum + (statSync(join(folder, file), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );

async function record(seconds, folder = folderWith()) {
  const [mission, path] = [await missionFor(seconds), join(folder, 'run.mcap')];
  const run = startMission(mission, { record: path, recordBudget: '1 MB' });
  let most = 0;
  run.events.subscribe(({ type }) => {
    if (type === 'report') most = Math.max(most, sizeOf(folder));
  });
  expect((await run.done).status).toBe('success');
  return { mission, path, folder, most, files: seriesOf(path).files };
}

test('a long run keeps its newest files within the budget, and each opens with the state in force', async () => {
  const { path, files, most, folder } = await record(600);
  expect(files).not.toContain(path);
  expect(most).toBeLessThan(BUDGET);
  expect(sizeOf(folder)).toBeGreaterThan(0.7 * BUDGET);
  const parts = await Promise.all(files.map(openRecording));
  expect(parts.map(({ continuedIn }) => continuedIn)).toEqual([...files.slice(1), undefined]);
  expect(parts.at(-1).result.seconds).toBe(600);
  for (const { events } of parts) expect(events).toContainEqual(expect.objectContaining({ state: 'talking', t: 0 }));
  const times = parts.flatMap((part) => [...part.all()].flatMap(({ type, t }) => (type === 'report' ? [t] : [])));
  expect(times).toEqual(times.map((_, index) => times[0] + index));
  const feed = feedOfRecording(parts[0]);
  expect([feed.backlogs.sparse.horizon, feed.status.ending.reason]).toEqual([
    expect.closeTo(times[0], -0.5),
    expect.stringMatching(/^The run goes on in run\.\d+\.mcap/),
  ]);
  await expect(replayRecording(files[0])).rejects.toThrow(/begins [\d.]+ s into its run/);
});

test('a replay follows a run through its files, and says so when one is missing', async () => {
  const { path, files, mission } = await record(100);
  expect(files.length).toBeGreaterThan(3);
  expect(await replayRecording(path, { mission })).toMatchObject({ identical: true, complete: true, seconds: 100 });
  expect((await replayRecording(path, { mission: await missionFor(99) })).firstDifference.t).toBe(99);
  rmSync(files[2]);
  expect(await replayRecording(path, { mission })).toMatchObject({ identical: true, complete: false });
});

describe('a run with a checkpoint whose first file is gone', () => {
  const pour = defineSkill({ name: 'pour', summary: '', atMostOnce: true, run: ({ clock }) => clock.sleep(3) });
  const round = [{ drive: '20 cm' }, 'pour', { wait: '$rest' }, { turn: '90 deg' }];
  const rounds = [{ repeat: 2, do: round }, { fail: 'the jug is empty' }];
  const recorded = (async () => {
    const robot = { model: 'rover', services: ['dead-reckoning'], do: rounds };
    const mission = await loadMission({ version: 1, use: [pour], params: { rest: '1 s' }, world: 'yard', ...robot });
    const record = join(folderWith(), 'run.mcap');
    await startMission(mission, { record, recordBudget: BUDGET, checkpoint: `${record}.saved` }).done;
    rmSync(record, { force: true });
    return { mission, ...seriesOf(record) };
  })();

  test('replays from any later file up to its failure', async () => {
    const { mission, files } = await recorded;
    expect(files.length).toBeGreaterThan(2);
    for (const file of files.slice(0, -1)) {
      const { firstDifference, from, compared, complete } = await replayRecording(file, { mission });
      expect([file, firstDifference, from > 0, compared > 0, complete]).toEqual([file, undefined, true, true, true]);
    }
  });

  test.each(['0.1 s', '2 s'])('shows a wait that is now %s', async (rest) => {
    const { mission, files } = await recorded;
    const { identical, firstDifference } = await replayRecording(files[0], { mission, set: { rest } });
    expect([identical, firstDifference.message]).toEqual([false, expect.stringMatching(/wait" succeeds/)]);
  });
});

test("a new run keeps the last one's file, and never deletes a file that is not ours", async () => {
  const folder = folderWith({ 'run.3.mcap': 'notes', 'run.old.mcap': 'more notes' });
  await record(1, folder);
  await record(1, folder);
  expect(readdirSync(folder).sort()).toEqual(['run.3.mcap', 'run.4.mcap', 'run.5.mcap', 'run.old.mcap']);
  await record(300, folder);
  expect(readdirSync(folder)).not.toContain('run.5.mcap');
  expect(readFileSync(join(folder, 'run.3.mcap'), 'utf8')).toBe('notes');
});

test('a budget deletes no recording that was made without one, renamed or copied', async () => {
  const folder = folderWith();
  const at = (file) => join(folder, file);
  await startMission(await missionFor(1), { record: at('run.7.mcap') }).done;
  await record(1, folder);
  copyFileSync(at('run.8.mcap'), at('run.2.mcap'));
  await record(300, folder);
  expect(readdirSync(folder).filter((file) => /^run\.\d\.mcap/.test(file))).toEqual(['run.2.mcap', 'run.7.mcap']);
});

test('a budget is a size with its unit', async () => {
  expect(['500MB', '2 gb', '1.5GiB', 5e6].map(parseBudget)).toEqual([500e6, 2e9, 1.5 * 2 ** 30, 5e6]);
  for (const bad of ['500', '1,5 GB', '10 kB', '-1GB', Number.NaN]) expect(() => parseBudget(bad)).toThrow('1 MB');
  const { code, stderr } = await marsupial(['run', 'square', '--record-budget', '2GB']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('--record run.mcap')]);
});

test('a run keeps its last 100,000 transitions, in order', () => {
  const log = new TransitionLog();
  const transition = (t) => ({ t, robot: 'a', machine: 'm', state: `s${t % 3}` });
  for (let t = 0; t < 100_005; t++) log.add(transition(t));
  const kept = log.list();
  expect([kept.length, kept[0], kept.at(-1)]).toEqual([100_000, transition(5), transition(100_004)]);
});
