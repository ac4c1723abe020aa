import { fileURLToPath } from 'node:url';
import { loadMission } from '../../../language/load-mission.ts';
import { startMission } from '../../../runtime/start-mission.ts';

test('a mission runs live trees and JSON from its use, with our skills as leaves and a blackboard for each robot', async () => {
  const run = startMission(await loadMission(fileURLToPath(new URL('fixtures/walk.yaml', import.meta.url))));
  const notes: string[] = [];
  let odometry: unknown;
  run.events.subscribe((event) => {
    if (event.type === 'note') notes.push(`${event.robot}: ${event.text}`);
    if (event.type === 'sample' && event.sensor === 'odometry') odometry = event.value;
  });
  expect(await run.done).toMatchObject({ status: 'success' });
  expect(notes).toEqual(['rex: 2 sniffs', 'fido: 2 sniffs', 'rex: café', 'rex: café']);
  expect(odometry).toHaveProperty('x', expect.closeTo(0.6, 2));
});
