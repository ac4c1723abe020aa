import { rowsOf, tracedRun } from '../support/traced-run.ts';

const gap = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

test("the follower goes twice round a circle 1 m across, within 3 cm of the leader's path", async () => {
  const run = await tracedRun('follow', 11, 'pace=18cm/s');
  expect(run.result).toMatchObject({ status: 'success', metrics: { collisions: 0 } });
  const [leader, follower] = [rowsOf(run, 'leader'), rowsOf(run, 'follower')];
  for (const rows of [leader, follower]) {
    const way = rows.reduce((sum, row, index) => sum + gap(row, rows[index - 1] ?? row), 0);
    expect(way / Math.PI).toBeCloseTo(2, 1);
  }
  expect(mean(leader.map(({ x, y }) => 2 * Math.hypot(x, y)))).toBeCloseTo(1, 1);
  const errors = follower
    .filter((_, index) => index % 10 === 0)
    .map((row) => Math.min(...leader.map((other) => gap(row, other))));
  expect(mean(errors)).toBeLessThan(0.005);
  expect(run.result.metrics.meanPathError).toBeLessThan(0.005);
}, 120_000);

test('the team leaves its mother, swaps the items, brings the old one home, and is stowed', async () => {
  const run = await tracedRun('replace-item', 11);
  expect(run.result).toMatchObject({ status: 'success', metrics: { collisions: 0 } });
  const ends = (body) => [0, -1].map((index) => rowsOf(run, body).at(index));
  const [[oldFirst, oldLast], [newFirst, newLast]] = [ends('old-item'), ends('new-item')];
  const [[scoutFirst, scoutLast], [, manipulator], [, mother]] = ['scout', 'manipulator', 'mother'].map(ends);
  expect(gap(newLast, oldFirst)).toBeLessThan(0.02);
  expect(newLast.z).toBe(oldFirst.z);
  // Each item lies on the scout's deck, and the scout wholly behind the entrance, 32.5 cm from the mother's centre.
  for (const [item, scout] of [
    [newFirst, scoutFirst],
    [oldLast, scoutLast],
  ]) {
    expect(gap(item, scout)).toBeLessThan(0.03);
    expect(item.z - scout.z).toBeCloseTo(0.14, 6);
    expect(gap(scout, mother)).toBeLessThan(0.325 - 0.09);
  }
  expect(gap(manipulator, { x: 0.45, y: 0 })).toBeLessThan(0.02);
  expect(manipulator.z).toBeGreaterThan(0);
}, 300_000);
