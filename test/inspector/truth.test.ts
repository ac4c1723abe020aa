import { filter, firstValueFrom } from 'rxjs';
import { alertsOf } from '../../inspector/model/standing.ts';
import { Feed } from '../../inspector/server/feed.ts';
import { ProcessLog, postponed } from '../../inspector/server/process-log.ts';
import { showRun } from '../../inspector/server/show-run.ts';
import { describePlan } from '../../runtime/describe-plan.ts';
import { Run } from '../../runtime/run.ts';
import { afterThisTest, eventually, serving, viewerOf } from '../support/inspector.ts';
import { missionOf } from '../support/missions.ts';
import { folderWith } from '../support/project.ts';

test('a breakpoint on a leaf that ends at once shows nothing of what follows, until a step or another breakpoint', async () => {
  const leaves = ['a', 'b', 'c', 'd'].map((name) => ({ name, set: { last: name } }));
  const plan = (await missionOf(JSON.stringify({ version: 1, do: [...leaves, { wait: '1 s' }] }))).plan();
  const [feed, run] = [new Feed({ source: 'run', description: describePlan(plan) }), new Run(plan)];
  afterThisTest(() => run.stop());
  const shown = {};
  feed.added$.subscribe(({ type, path, status, key, value }) => {
    if (type === 'node') shown[path.replace('sequence/', '')] = status;
    if (type === 'write') shown[key] = value;
  });
  const ended = showRun(feed, run);
  feed.command({
    type: 'breakpoints',
    breakpoints: ['a', 'd'].map((name) => ({ robot: 'robot', path: `sequence/${name}` })),
  });
  await firstValueFrom(run.events.pipe(filter(({ type }) => type === 'tick')));
  const standing = () => [feed.status.control.hit?.path, shown.last, shown.wait];

  expect(shown).toEqual({ sequence: 'running', a: 'success', last: 'a' });
  feed.command({ type: 'step' });
  expect(standing()).toEqual(['sequence/b', 'b', undefined]);
  feed.command({ type: 'resume' });
  expect(standing()).toEqual(['sequence/d', 'd', undefined]);
  feed.command({ type: 'step' });
  expect(standing()).toEqual(['sequence/wait', 'd', 'running']);
  feed.command({ type: 'resume' });
  await ended;
  expect([shown.wait, shown.sequence]).toEqual(['success', 'success']);
});

test("an inspector that joins late gives a sample its true age, and keeps each sensor's in order", () => {
  const log = new ProcessLog(['pi']);
  const sample = (t) => ({ t, type: 'sample', robot: 'pi', sensor: 'sonar', value: t });
  const shownAt = (events, sent, now) => log.take(events, sent, now, true).map((event) => postponed(event, now).t);
  expect(shownAt([sample(40)], 100, 2)).toEqual([-58]);
  expect(shownAt([sample(101)], 101, 3)).toEqual([3]);
  // This report is the quickest yet, so the offset shrinks by a second.
  expect(shownAt([sample(101.5)], 102, 3)).toEqual([3]);
});

test('the page of a run with a checkpoint says how to clear its stop', async () => {
  const cwd = folderWith({ 'idle.yaml': 'version: 1\ndo: { wait: 1 h }' });
  const { url, ended } = await serving(['run', 'idle.yaml', '--inspect', '0', '--checkpoint', 'idle.checkpoint'], {
    cwd,
  });
  const viewer = await viewerOf(url);
  await eventually(() => expect(viewer.events.length).toBeGreaterThan(0));
  viewer.ask({ type: 'command', command: { type: 'emergency-stop' } });
  await ended;
  expect(alertsOf(viewer.status).map(({ command }) => command)).toEqual([
    'marsupial stop --clear --checkpoint idle.checkpoint',
  ]);
});
