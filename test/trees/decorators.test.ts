import { Subject } from 'rxjs';
import { mission, mistakes, ticks } from './mission.ts';

test.each([
  ['invert swaps results', 'invert: true', 'SFRK', ['a: F', 'a: S', 'a: R', 'a: K']],
  ['a flag that is off does nothing', 'invert: no', 'S', ['a: S']],
  ['force gives one result', 'force: success', 'RFS', ['a: R', 'a: S', 'a: S']],
  ['force can fail, in any letter case', 'force: FAILURE', 'SF', ['a: F', 'a: F']],
  ['repeat counts successes', 'repeat: 3', 'S', ['a: R', 'a: R', 'a: S', 'a: R']],
  ['repeat starts the next round as one ends', 'repeat: 2', 'RSRS', ['a: R', 'a a: R', 'a: S']],
  ['repeat stops at a failure', 'repeat: forever', 'SSF', ['a: R', 'a: R', 'a: F']],
  ['repeat 0 runs nothing', 'repeat: 0', 'F', [': S']],
  ['retry counts the first try', 'retry: 2', 'F', ['a: R', 'a: F', 'a: R']],
  ['retry stops at a success', 'retry: 5', 'FS', ['a: R', 'a: S']],
  ['timeout halts its child, and starts afresh', 'timeout: 2 s', 'R', ['a: R', 'a: R', '-a: F', 'a: R', 'a: R']],
  ['delay waits each time', 'delay: 2 s', 'S', [': R', ': R', 'a: S', ': R']],
  ['cooldown fails while its child rests', 'cooldown: 2 s', 'RS', ['a: R', 'a: S', ': F', 'a: S']],
  ['rate waits between starts', 'rate: 0.5 Hz', 'S', ['a: S', ': R', 'a: S']],
  ['run-once repeats the first result', 'run-once: true', 'RFS', ['a: R', 'a: F', ': F']],
  ['guard halts its child', 'guard: time < 2 s', 'R', ['a: R', 'a: R', '-a: F', ': F']],
  ['for-each stops at a failure', 'for-each: [1, 2, 3]', 'SF', ['a: R', 'a: F']],
  ['for-each of nothing succeeds', 'for-each: []', 'F', [': S']],
])('%s', (_, keys, a, lines) => {
  expect(ticks(`{ do: a, ${keys} }`, { a }, lines.length)).toEqual(lines);
});

test('a halted run does not count as the one run', () => {
  const lines = ticks('reactive-sequence: [ok, { do: a, run-once: true }]', { ok: 'SFS', a: 'RS' }, 4);
  expect(lines).toEqual(['ok a: R', 'ok -a: F', 'ok a: S', 'ok: S']);
});

test.each(['timeout: 2 s, retry: 3', 'retry: 3, timeout: 2 s'])('each try has its own timeout: %s', async (keys) => {
  expect(await mission(`{ skill: drive, ${keys} }`)).toMatchObject({
    at: 6,
    reason: 'rover: tree/drive: timed out after 2 s (tried 3 times)',
    paces: ['0: 1', '2: 1', '4: 1', '6: stop'],
  });
});

test('timers end on time, between two periods', async () => {
  const { said } = await mission('[{ say: a, delay: 1234 ms }, { say: b, rate: 8 Hz, repeat: 3 }]');
  expect(said).toEqual(['1.234: a', '1.234: b', '1.359: b', '1.484: b']);
});

test('an endless loop that takes no time lets time pass', async () => {
  expect(await mission('race: [{ do: succeed, repeat: forever }, wait: 1 s]')).toMatchObject({ at: 1 });
  const hopeless = '{ do: { do: drive, guard: false }, retry: forever }';
  expect(await mission(`race: [${hopeless}, wait: 1 s]`)).toMatchObject({ status: 'success', at: 1 });
});

test('for-each gives each item and its index, from the list as it was at the start', async () => {
  const { said } = await mission(`
    - set: { stops: [a, b] }
    - for-each: $stops
      as: stop
      index: i
      do: [set: { stops: [] }, say: $i $stop]`);
  expect(said).toEqual(['0: 0 a', '0: 1 b']);
});

test('two loops that run at once each see their own item', async () => {
  const loop = (items, time) => `{ for-each: ${items}, do: [wait: ${time}, say: $item] }`;
  const { said } = await mission(`parallel: [${loop('[a, b]', 2)}, ${loop('[x, y]', 3)}]`);
  expect(said).toEqual(['2: a', '3: x', '4: b', '6: y']);
});

test("a loop's items are checked against the ports that they reach", () => {
  expect(mistakes('{ for-each: [1 s, 2 m], wait: $item }')).toMatch(/"2 m" is a length/);
});

describe('thresholds', () => {
  const low = '{ enter: battery.level < 20 %, leave: battery.level > 80 % }';

  test('a condition holds from its enter until its leave, and does not chatter between', async () => {
    const { paces } = await mission(`reactive-fallback: [{ drive: { pace: -1 }, guard: ${low} }, drive]`, {
      levels: { 1: 0.19, 2: 0.21, 3: 0.19, 4: 0.8, 5: 0.81, 6: 0.5 },
      until: 8,
    });
    expect(paces).toEqual(['0: 1', '1: -1', '5: 1']);
  });

  test('a crossing counts though the tree was busy elsewhere', async () => {
    const run = (levels) => mission(`[wait: 5 s, condition: ${low}]`, { levels });
    expect((await run({ 1: 0.1, 2: 0.5 })).status).toBe('success');
    expect((await run({ 1: 0.1, 2: 0.9, 3: 0.5 })).status).toBe('failure');
  });

  test('a key need not be written until the tree comes to the condition', async () => {
    const text = '[wait: 1 s, set: { heat: 9 }, condition: { enter: heat > 5, leave: heat < 2 }]';
    expect((await mission(text)).status).toBe('success');
  });

  test('one threshold alone is a mistake', () => {
    expect(mistakes('condition: { enter: x > 1 }')).toMatch(/needs both "enter" and "leave"/);
  });
});

test('a tree waits for the first sample of a sensor, and fails if there is none or the sensor fails', async () => {
  const sonar = (act) => ({
    before({ team, clock }) {
      const samples$ = new Subject();
      team.rover.fit('sonar', { kind: 'sonar', samples$ });
      act(samples$, clock);
    },
  });
  const text = '{ skill: drive, guard: sonar.range > 1 m }';
  expect(
    (
      await mission(
        text,
        sonar(() => 0),
      )
    ).reason,
  ).toMatch(/sonar gave no sample within 10 s/);
  const failing = sonar((samples$, clock) => {
    clock.after(1, () => samples$.next({ range: 2 }));
    clock.after(2, () => samples$.error(new Error('unplugged')));
  });
  expect(await mission(text, failing)).toMatchObject({
    reason: expect.stringMatching(/^rover: tree.*: sonar has failed: unplugged$/),
    paces: ['1: 1', '2: stop'],
  });
});

test.each([
  ['is over before a node reads it', 5, undefined],
  ['lasts when a node reads it', 2.5, expect.stringContaining('sonar has failed: unplugged')],
  ['is over, but no sample has come yet', 3.5, expect.stringContaining('sonar has failed: unplugged')],
])('a fault that %s', async (_, readAt, reason) => {
  const before = ({ team, clock }) => {
    const [samples$, faults$] = [new Subject(), new Subject()];
    team.rover.fit('sonar', { kind: 'sonar', samples$, faults$ });
    samples$.next({ range: 0 });
    for (const at of [1, 2]) clock.after(at, () => faults$.next('unplugged'));
    for (const at of [1.5, 3]) clock.after(at, () => faults$.next(undefined));
    clock.after(4, () => samples$.next({ range: 2 }));
  };
  const run = await mission(`[{ do: succeed, delay: ${readAt} s }, condition: sonar.range > 1 m]`, { before });
  expect(run.reason).toEqual(reason);
});
