import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filter, firstValueFrom } from 'rxjs';
import { loadMission, startMission } from '../../index.ts';
import { shipped } from '../../language/shipped.ts';
import { finish, missionOf } from '../support/missions.ts';
import { checkout, folderWith } from '../support/project.ts';

/** The release saved it 11 s into `dock`, whose two machines have changed since. */
function fromTheRelease(mission = 'dock') {
  const checkpoint = join(folderWith(), 'checkpoint');
  cpSync(join(checkout, `test/fixtures/release/${mission}.checkpoint`), checkpoint);
  return { checkpoint, resume: true };
}

test("the release's checkpoint resumes, and the shipped machines that have changed start afresh", async () => {
  const { status, notes } = await finish(await loadMission('dock'), fromTheRelease());
  expect([status, notes.filter((note) => note.includes('upgrade'))]).toEqual([
    'success',
    ['mother', 'child'].map(
      (name) => `An upgrade has changed docking-${name} since the checkpoint was saved, so it starts afresh`,
    ),
  ]);
});

test("the release's checkpoint resumes a shipped mission that has gained a service", async () => {
  const run = startMission(await loadMission('transport'), fromTheRelease('transport'));
  const byCamera = ({ type, sensor, derived }) => type === 'sample' && sensor === 'tracker' && derived;
  const { value } = await firstValueFrom(run.events.pipe(filter(byCamera)));
  run.stop();
  await run.done;
  expect(Math.hypot(value.x, value.y)).toBeLessThan(2);
});

test("the release's checkpoint keeps a param whose default has changed, and saves it as set", async () => {
  const options = fromTheRelease('contest');
  const run = startMission(await loadMission('contest'), options);
  await firstValueFrom(run.events.pipe(filter(({ type }) => type === 'command')));
  run.stop();
  await run.done;
  const { mission } = JSON.parse(readFileSync(options.checkpoint, 'utf8').split('\n')[1]);
  expect(mission.set.robotTasks[0]).toMatchObject({ name: 'post 1', goal: { x: -1.6, y: -1.7 } });
});

test("the release's checkpoint resumes a mission whose service has gained inputs", async () => {
  const run = startMission(await loadMission('replace-item'), fromTheRelease('replace-item'));
  const { t } = await firstValueFrom(run.events.pipe(filter(({ type }) => type === 'tick')));
  await run.stop();
  expect(t).toBeCloseTo(5.5, 0);
});

test("a change of the user's own is refused, since the release saved no shape", async () => {
  const edited = readFileSync(shipped('mission').get('dock'), 'utf8').replace(/^timeout: .*/m, 'timeout: 1 h');
  const resumed = async () => finish(await missionOf(edited), fromTheRelease());
  await expect(resumed()).rejects.toThrow('The mission has changed');
});
