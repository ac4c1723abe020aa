import { interval, take } from 'rxjs';
import { asScheduler, every } from '../../core/kernel/clock.ts';
import { Queue } from '../../core/kernel/queue.ts';

function watched() {
  const queue = new Queue();
  const seen = [];
  return { queue, seen, note: (what) => () => seen.push(`${queue.now()} ${what}`) };
}

test('entries run in order of time, then of arrival, however their times were added up', async () => {
  const { queue, seen, note } = watched();
  queue.after(0.1 + 0.2, note('first'));
  queue.after(0.3, note('second'));
  queue.after(-1, note('overdue'));
  await queue.run();
  expect(seen).toEqual(['0 overdue', '0.3 first', '0.3 second']);
});

test('an instant goes through promises, soon, later and last before the next entry', async () => {
  const { queue, seen, note } = watched();
  queue.after(1, async () => {
    queue.last(note('last'));
    queue.later(note('later'));
    queue.soon(() => queue.soon(note('soon')));
    for (let hop = 0; hop < 100; hop++) await undefined;
    note('promise')();
  });
  queue.after(1, note('next'));
  await queue.run();
  expect(seen).toEqual(['1 promise', '1 soon', '1 later', '1 last', '1 next']);
});

test('cancelled timers neither run nor move the clock, and sweeping them keeps the rest in order', async () => {
  const { queue, seen, note } = watched();
  const cancels = Array.from({ length: 2000 }, (_, index) => queue.after(2000 - index, note('kept')));
  for (const [index, cancel] of cancels.entries()) if (index % 1000 !== 999) [cancel, cancel].map((again) => again());
  await queue.run();
  expect([seen, queue.now()]).toEqual([['1 kept', '1001 kept'], 1001]);
});

test('a run ends at the time that it is given or when stopped, and can be carried on', async () => {
  const { queue, seen, note } = watched();
  queue.after(1, note('a'));
  queue.after(2, () => [queue.stop(), queue.last(note('b'))]);
  queue.after(2, note('c'));
  await queue.run(1.5);
  expect([seen, queue.now()]).toEqual([['1 a'], 1.5]);
  await queue.run();
  expect(seen).toEqual(['1 a', '2 b']);
  await queue.run();
  expect(seen.at(-1)).toBe('2 c');
});

test('a paused queue holds its timers, and still takes inputs', async () => {
  const { queue, seen, note } = watched();
  queue.setSpeed(0);
  queue.after(0.001, note('timer'));
  const running = queue.run(1);
  await new Promise((resolve) => queue.input(() => resolve(note('input')())));
  expect(seen).toEqual(['0 input']);
  queue.setSpeed(Number.POSITIVE_INFINITY);
  await running;
  expect(seen).toEqual(['0 input', '0.001 timer']);
});

test('a paced queue never runs ahead of the wall clock', async () => {
  const queue = new Queue();
  const start = performance.now();
  queue.setSpeed(10);
  await queue.run(0.3);
  expect(performance.now() - start).toBeGreaterThanOrEqual(30);
});

test('a throw ends the run, and so does a loop that lets no time pass', async () => {
  const queue = new Queue();
  queue.after(1, () => JSON.parse('{'));
  await expect(queue.run()).rejects.toThrow(/JSON/);
  const spin = () => queue.after(0, spin);
  spin();
  await expect(queue.run()).rejects.toThrow(/in a circle without letting time pass/);
});

test('a delay, a speed or a period that means nothing is refused', () => {
  const queue = new Queue();
  expect(() => queue.after(Number.NaN, () => undefined)).toThrow(/number of seconds/);
  expect(() => queue.setSpeed(-1)).toThrow(/zero or more/);
  return expect(every(queue, 0).forEach(() => {})).rejects.toThrow(/above zero/);
});

test("a period does not drift, and RxJS's operators share the clock", async () => {
  const { queue, seen, note } = watched();
  every(queue, 1 / 3)
    .pipe(take(3000))
    .subscribe({ complete: note('every') });
  interval(250, asScheduler(queue))
    .pipe(take(6))
    .subscribe({ complete: note('interval') });
  await queue.run();
  expect(seen).toEqual(['1.5 interval', '1000 every']);
});

test('entries for one time keep their order, whichever are cancelled or come between them', async () => {
  const [queue, ran] = [new Queue(), []];
  const entries = Array.from({ length: 900 }, (_, index) => ({ index, delay: Math.floor(index / 7) % 3 }));
  const cancels = entries.map(({ index, delay }) => queue.after(delay, () => ran.push(index)));
  for (const { index } of entries) if (index % 4 > 0) cancels[index]();
  queue.after(2, () => ran.push('last'));
  await queue.run();
  const live = entries.filter(({ index }) => index % 4 === 0).sort((a, b) => a.delay - b.delay);
  expect(ran).toEqual([...live.map(({ index }) => index), 'last']);
});
