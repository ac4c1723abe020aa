import { secondsUntil } from '../../trees/calendar-times.ts';
import { treeTask } from '../../trees/tree-task.ts';
import { workbench } from '../support/workbench.ts';
import { mission, mistakes, tree } from './mission.ts';

const zone = 'Europe/Paris';
const HOUR = 3600;
const from = (start) => (clock) => ({ zone, now: () => Date.parse(start) + clock.now() * 1000 });

/** The first few local times at which a schedule runs its child. The long period shows that timers wake it. */
async function timesOf(keys, start, count, child = 'say: now') {
  const bench = workbench({ calendar: from(start) });
  const result = bench.start(
    treeTask({ name: 'daily', blueprint: tree(`{ ${child}, ${keys} }`).blueprint, period: 1e7 }),
  );
  bench.log.events$.subscribe(() => bench.eventsOf('report').length >= count && bench.clock.stop());
  await bench.clock.run(40 * 24 * HOUR);
  const local = ({ t }) => new Date(Date.parse(start) + t * 1000).toLocaleString('sv-SE', { timeZone: zone });
  return { ...result, times: bench.eventsOf('report').map((event) => local(event).slice(5, 16)) };
}

// In Paris in 2027, clocks go from 02:00 to 03:00 on 28 March, and from 03:00 back to 02:00 on 31 October.
const [SPRING, AUTUMN, MONDAY] = ['2027-03-27T00:10+01:00', '2027-10-30T00:10+02:00', '2027-03-01T09:05+01:00'];

test.each([
  ['at: 7:30 pm', MONDAY, ['03-01 19:30']],
  ['at: 07:30', MONDAY, ['03-02 07:30']],
  ['at: 2027-03-04 12 AM', MONDAY, ['03-04 00:00']],
  ['every: 15 min', MONDAY, ['03-01 09:15', '03-01 09:30']],
  ['every: hour, at: 10h20', MONDAY, ['03-01 10:20', '03-01 11:20']],
  ['every: [Tue, thursdays], at: 08:00', MONDAY, ['03-02 08:00', '03-04 08:00', '03-09 08:00']],
  ['every: weekend', MONDAY, ['03-06 00:00', '03-07 00:00', '03-13 00:00']],
  ['every: day, at: [18:00, 10:00]', MONDAY, ['03-01 10:00', '03-01 18:00', '03-02 10:00']],
  ['every: 24 h, at: [10:00, 12:00]', MONDAY, ['03-01 10:00', '03-01 12:00', '03-02 10:00']],
  ['every: 2 days, at: [10:00, 23:00]', MONDAY, ['03-01 10:00', '03-01 23:00', '03-03 10:00', '03-03 23:00']],
  ['every: day, at: 2027-03-10 07:00', MONDAY, ['03-10 07:00', '03-11 07:00']],
  ['every: monday, at: 2027-03-10 07:00', MONDAY, ['03-15 07:00', '03-22 07:00']],
  ['every: 7 days, at: 2027-02-03 07:00', MONDAY, ['03-03 07:00', '03-10 07:00']],
  ['every: 20 min, at: 2027-02-03 07:10', MONDAY, ['03-01 09:10', '03-01 09:30']],
  ['every: day, at: 07:30', SPRING, ['03-27 07:30', '03-28 07:30', '03-29 07:30']],
  ['every: 1 d, at: 07:30', AUTUMN, ['10-30 07:30', '10-31 07:30', '11-01 07:30']],
  ['every: day, at: 02:30', SPRING, ['03-27 02:30', '03-28 03:00', '03-29 02:30']],
  ['every: 1 d, at: 02:30', SPRING, ['03-27 02:30', '03-28 03:00', '03-29 02:30']],
  ['every: day, at: 02:30', AUTUMN, ['10-30 02:30', '10-31 02:30', '11-01 02:30']],
  ['every: 1 h', '2027-10-31T01:30+02:00', ['10-31 02:00', '10-31 02:00', '10-31 03:00']],
  ['every: 15 min', '2027-10-31T23:10+01:00', ['10-31 23:15', '10-31 23:30']],
  ['every: 15 min', '2027-03-29T00:10+02:00', ['03-29 00:15', '03-29 00:30']],
])('{ %s } from %s', async (keys, start, times) => {
  expect((await timesOf(keys, start, times.length)).times).toEqual(times);
});

describe('when the calendar is set', () => {
  const [MINUTE, DAY] = [60, 24 * HOUR];
  /** The minutes of the steady clock at which the child runs, from 09:05. The calendar jumps `by` seconds at `when`. */
  async function minutesOf(keys, when, by, count, child = 'say: now') {
    const calendar = (clock) => ({ zone, now: () => from(MONDAY)(clock).now() + (clock.now() < when ? 0 : by * 1000) });
    const bench = workbench({ calendar });
    bench.start(treeTask({ name: 'daily', blueprint: tree(`{ ${child}, ${keys} }`).blueprint, period: 5 * MINUTE }));
    bench.log.events$.subscribe(() => bench.eventsOf('report').length >= count && bench.clock.stop());
    await bench.clock.run(4 * DAY);
    return bench.eventsOf('report').map(({ t }) => t / MINUTE);
  }

  test.each([
    ['back by an hour', 'every: 15 min', 12 * MINUTE, -HOUR, [10, 25, 40]],
    ['back by years', 'every: 15 min', 12 * MINUTE, -20_000 * DAY - 5 * MINUTE, [10, 15, 30]],
    ['back before the first time', 'every: 15 min', 2 * MINUTE, -HOUR, [10, 25]],
    ['back by a little, over the last time', 'every: 15 min', 11 * MINUTE, -6 * MINUTE, [10, 31, 46]],
    ['back to before the series began', 'every: hour, at: 2027-03-01 09:20', 20 * MINUTE, -DAY, [15, 75, 135]],
    ['back by an hour, over the last time', 'every: day, at: 09:20', 20 * MINUTE, -HOUR, [15, 15 + 25 * 60]],
    ['back by a day', 'every: day, at: 09:20', 20 * MINUTE, -DAY, [15, 15 + 24 * 60]],
    ['back by a week', 'every: 1 d, at: 2027-03-01 09:20', 20 * MINUTE, -7 * DAY, [15, 15 + 24 * 60]],
    ['back by a week', 'every: weekday, at: 09:20', 20 * MINUTE, -7 * DAY, [15, 15 + 24 * 60]],
    ['back by a week', 'at: 10:05', 2 * MINUTE, -7 * DAY, [60]],
    ['back by a day', 'at: 2027-03-01 10:05', 2 * MINUTE, -DAY, [25 * 60]],
    ['forward by a week', 'every: 15 min', 12 * MINUTE, 7 * DAY, [10, 15, 25, 40]],
  ])('%s, { %s } goes on', async (_, keys, when, by, minutes) => {
    expect(await minutesOf(keys, when, by, minutes.length)).toEqual(minutes);
  });

  test('back while the child runs, the series goes on', async () => {
    expect(await minutesOf('every: 15 min', 12 * MINUTE, -DAY, 2, 'do: [say: now, wait: 5 min]')).toEqual([10, 25]);
  });
});

test.each(['2027-10-31T02:10+02:00', '2027-10-31T02:10+01:00', '2027-10-31T02:40+02:00', '2027-03-28T01:50+01:00'])(
  'as the clocks change, 02:30 is never in the past of %s',
  (start) => {
    const wait = secondsUntil({ hour: 2, minute: 30, second: 0 }, { zone, now: () => Date.parse(start) });
    expect(wait).toBeGreaterThan(0);
    expect(wait).toBeLessThan(25 * HOUR);
  },
);

test('times that pass while the child runs are not made up', async () => {
  const { times } = await timesOf('every: 10 min', MONDAY, 2, 'do: [say: now, wait: 25 min]');
  expect(times).toEqual(['03-01 09:10', '03-01 09:40']);
});

test('a date that has passed fails, and a failing child ends the series', async () => {
  expect((await timesOf('at: 2026-01-01 07:00', MONDAY, 1)).reason).toMatch(/its time has already passed/);
  expect((await timesOf('every: 1 h', MONDAY, 1, 'fail: flat')).reason).toMatch(/flat$/);
});

test.each(['at: 25:00', 'at: 7', 'at: 2027-02-30 07:00', 'at: 13 pm', 'every: someday', 'every: 0 s', 'deadline: 3 m'])(
  '{ %s } is refused with an example',
  (keys) => expect(mistakes(`{ do: succeed, ${keys} }`)).toMatch(/Write a .* such as/),
);

describe('a deadline', () => {
  test('stops every actuator for good: no fallback, wind-down or clean-up moves one again', async () => {
    const run = await mission('fallback: [{ do: glide, finally: { drive: 1 s }, deadline: 3 s }, drive]');
    expect(run).toMatchObject({ at: 3, reason: expect.stringMatching(/the deadline of 3 s has passed/) });
    expect(run.bench.wire).toEqual([
      [0, 'rover.base', { forward: 1 }],
      [3, 'rover.base', 'stop'],
      [3, 'rover.gripper', 'stop'],
    ]);
    expect(run.bench.eventsOf('stop').map(({ cause }) => cause)).toEqual(['emergency', 'emergency']);
  });

  test('that is met has no later effect', async () => {
    expect(await mission('[{ drive: 1 s, deadline: 2 s }, drive: 5 s]')).toMatchObject({ status: 'success', at: 6 });
  });

  test('on the calendar does not slip while a resumable job rests', async () => {
    const job = '{ do: { do: drive, deadline: 09:06 }, resumable: true, guard: battery.level > 0.5 }';
    const run = await mission(`{ do: ${job}, retry: forever }`, { calendar: from(MONDAY), levels: { 10: 0, 40: 1 } });
    expect(run.at).toBe(60);
  });

  test('and a schedule both follow a calendar that is set forward', async () => {
    const calendar = (clock) => ({ zone, now: () => from(MONDAY)(clock).now() + (clock.now() < 5 ? 0 : HOUR * 1000) });
    expect((await mission('{ do: drive, deadline: 10:06 }', { calendar })).at).toBe(60);
    expect((await mission('{ do: succeed, at: 10:06 }', { calendar })).at).toBe(60);
  });
});
