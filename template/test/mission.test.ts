import { expect, test } from '@jest/globals';
import { loadMission, startMission } from 'marsupial-robotics';

test.each([1, 2, 3])('the rover runs its errand and flashes twice, on seed %i', async (seed) => {
  const run = startMission(await loadMission('mission.yaml'), { seed, set: { flashes: 2 } });
  const lamp: unknown[] = [];
  run.events.subscribe((event) => event.type === 'command' && event.actuator === 'lamp' && lamp.push(event.command));

  const { status, reason, metrics } = await run.done;

  expect({ status, reason }).toEqual({ status: 'success' });
  expect(metrics.collisions).toBe(0);
  expect(lamp).toEqual([true, false, true, false]);
});
