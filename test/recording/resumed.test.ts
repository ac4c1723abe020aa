import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { find } from 'rxjs';
import { loadMission, startMission } from '../../index.ts';
import { openRecording } from '../../recording/read-recording.ts';
import { replayRecording } from '../../verify/replay.ts';
import { commandLine, folderWith, marsupialJson } from '../support/project.ts';
import { until } from '../support/pty.ts';
import { launch, runOn, whileDriving } from '../support/rigs.ts';

test('a resumed run replays, shows a changed mission, and leaves its checkpoint alone', async () => {
  const text =
    'version: 1\nparams: { rest: 2 s }\nmodel: rover\ndo: [wait: 1 s, turn: 180 deg, wait: $rest, log: Done]';
  const folder = folderWith({ 'm.yaml': text });
  const [path, checkpoint, record] = ['m.yaml', 'c', 'run.mcap'].map((name) => join(folder, name));
  const mission = await loadMission(path);
  const first = startMission(mission, { checkpoint, record });
  first.events.pipe(find(({ t }) => t > 2)).subscribe(() => queueMicrotask(() => first.suspend()));
  await first.done;
  expect(await startMission(mission, { checkpoint, record, resume: true }).done).toMatchObject({ status: 'success' });

  const [saved, resumed] = [readFileSync(checkpoint, 'utf8'), join(folder, 'run.2.mcap')];
  expect(await replayRecording(resumed)).toMatchObject({ identical: true, complete: true });
  const { firstDifference } = await replayRecording(resumed, { set: { rest: '1 s' } });
  expect(firstDifference?.message).toMatch(/wait.* succeeds\. In the recording, that happens only at/);
  expect(readFileSync(checkpoint, 'utf8')).toBe(saved);
});

test('a resumed run replays though its progress holds a secret', async () => {
  const steps = [{ set: { word: '$password' } }, { wait: 1 }, { wait: 2 }, { log: '$word' }];
  const [mission, folder] = [await loadMission({ version: 1, params: { password: 'none' }, do: steps }), folderWith()];
  const files = { checkpoint: join(folder, 'c'), record: join(folder, 'run.mcap') };
  const options = { ...files, resume: true, set: { password: 'hunter-2-hunter' } };
  const first = startMission(mission, options);
  first.events.pipe(find(({ t }) => t > 1)).subscribe(() => queueMicrotask(() => first.suspend()));
  await first.done;
  await startMission(mission, options).done;
  expect(await replayRecording(join(folder, 'run.2.mcap'), { mission })).toMatchObject({ identical: true });
});

test('a resumed team replays, with the messages that waited for it to listen', async () => {
  const [mission, folder] = [await loadMission('dock'), folderWith()];
  const options = { checkpoint: join(folder, 'c'), record: join(folder, 'run.mcap'), resume: true, seed: 3 };
  for (const end of [9, 13]) {
    const run = startMission(mission, options);
    run.events.pipe(find(({ t }) => t > end)).subscribe(() => queueMicrotask(() => run.suspend()));
    await run.done;
  }
  expect(await replayRecording(join(folder, 'run.2.mcap'))).toMatchObject({ identical: true, complete: true });
});

test('on a rig, each start and each reload replays, with its waits for the disk', async () => {
  const mission = (note) => `version: 1
use: skills.mjs
robots:
  anyone:
    services: [dead-reckoning]
    do: [{ race: [rush, wait-until: switches.bumperRight] }, { log: ${note}, at-most-once: true }, turn: 20 deg, fail]`;
  const flags = ['--checkpoint', 'c', '--resume', '--record', 'run.mcap'];
  await whileDriving({ files: { 'mission.yaml': mission('Pill') }, flags }, async (first) => {
    const { robot, folder, isDriving } = first;
    first.child.kill('SIGTERM');
    await first.ended;
    const second = launch(process.execPath, [...commandLine, ...runOn(robot), ...flags], folder);
    try {
      await until(isDriving, 'the wheels to turn again', 90);
      writeFileSync(join(folder, 'mission.yaml'), mission('Tablet'));
      expect(await marsupialJson(['reload', '--checkpoint', 'c'], folder)).toMatchObject({ code: 0 });
      robot.sensors.bumpsAndDrops = 1;
      expect(await second.ended).toMatchObject({ code: 1, stdout: expect.stringContaining('Tablet') });
    } finally {
      second.child.kill('SIGKILL');
    }
    for (const name of ['run.mcap', 'run.2.mcap', 'run.3.mcap']) {
      const { firstDifference, compared } = await replayRecording(join(folder, name));
      expect([name, firstDifference, compared > 0]).toEqual([name, undefined, true]);
    }
    const last = await openRecording(join(folder, 'run.3.mcap'));
    expect([...last.all()].map(({ type }) => type)).toContain('saved');
    last.close();
  });
});
