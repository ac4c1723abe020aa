import { crashAt, missionFrom, runSaving, withSaveAt } from '../support/checkpoints.ts';

const PRESS = { set: { robot: 'robot', input: 'button', to: true }, metric: 'presses' };
const scripted = (entry, node) =>
  missionFrom({ model: 'rover', world: { script: [{ ...PRESS, ...entry }] }, do: node });
const timesOf = ({ notes }) => notes.map(Number.parseFloat);

test('an entry with "every" fires from "at" on, without drifting', async () => {
  const run = await runSaving(await scripted({ at: '0.1 s', every: '0.205 s' }, { wait: '1 s' }));
  expect([timesOf(run), run.metrics.presses]).toEqual([[0.1, 0.31, 0.51, 0.72, 0.92], 5]);
});

test('with "when", it fires again only while the robot is near', async () => {
  const when = { robot: 'robot', near: { x: 0, y: 0 }, within: '1 cm' };
  const run = await runSaving(await scripted({ when, every: '1 s' }, [{ wait: 2.5 }, { drive: '1 m' }, { wait: 3 }]));
  expect(timesOf(run)).toEqual([0, 1, 2]);
});

test('it keeps its beat through a restart', async () => {
  const run = await crashAt(2.5, await scripted({ every: '1 s' }, withSaveAt(2.5, { wait: 4.5 })));
  expect([timesOf(run), run.metrics.presses]).toEqual([[3, 4], 5]);
});
