import { distanceBetween, ORIGIN } from '../../../algorithms/geometry/pose.ts';
import type { Pose } from '../../../core/values/pose.ts';
import { loadMission } from '../../../language/load-mission.ts';
import { startMission } from '../../../runtime/start-mission.ts';

test.each([
  [1, 1],
  [2, 0.4],
  [3, 2],
])('with seed %d, a square of %d m closes by odometry to within 3 percent of a side', async (seed, side) => {
  const run = startMission(await loadMission('square'), { seed, set: { side } });
  const counted: Pose[] = [];
  run.events.subscribe(
    (event) => event.type === 'sample' && event.sensor === 'odometry' && counted.push(event.value as Pose),
  );
  expect(await run.done).toMatchObject({ status: 'success' });
  const nearest = (x: number, y: number) => Math.min(...counted.map((pose) => distanceBetween(pose, { x, y })));
  const end = counted[counted.length - 1];
  const misses = [nearest(side, 0), nearest(side, side), nearest(0, side), distanceBetween(end, ORIGIN)];
  expect(Math.max(...misses)).toBeLessThan(0.03 * side);
  expect(Math.abs(end.heading)).toBeLessThan(0.03);
});
