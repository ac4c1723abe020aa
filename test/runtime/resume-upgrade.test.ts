import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMission } from '../../index.ts';
import { shipped } from '../../language/shipped.ts';
import { finish, missionOf } from '../support/missions.ts';
import { checkout, folderWith } from '../support/project.ts';

/** The release saved it 11 s into `dock`, whose two machines have changed since. */
function fromTheRelease() {
  const checkpoint = join(folderWith(), 'checkpoint');
  cpSync(join(checkout, 'test/fixtures/release/dock.checkpoint'), checkpoint);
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

test("a change of the user's own is still refused", async () => {
  const edited = readFileSync(shipped('mission').get('dock'), 'utf8').replace(/^timeout: .*/m, 'timeout: 1 h');
  const resumed = async () => finish(await missionOf(edited), fromTheRelease());
  await expect(resumed()).rejects.toThrow('The mission has changed');
});
