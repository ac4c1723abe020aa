import { workbench } from '../support/workbench.ts';

const COUNT = 2000;

/** Sends the numbers below `count` from a to b. */
async function received(link, count = COUNT) {
  const bench = workbench({ robots: ['a', 'b'], link });
  const arrivals = [];
  for (const robot of ['a', 'b'])
    bench.link.inbox(robot).subscribe(({ data }) => arrivals.push({ robot, data, t: bench.clock.now() }));
  for (let data = 0; data < count; data++) bench.link.send({ from: 'a', to: 'b', event: 'n', data });
  expect(arrivals).toEqual([]);
  await bench.clock.run();
  return { arrivals, logged: (wanted) => bench.eventsOf('message').filter(({ phase }) => phase === wanted).length };
}

test('a sound link delivers once, in order, after its delay, and only to the addressee', async () => {
  const { arrivals } = await received({ delay: 0.2 }, 3);
  expect(arrivals).toEqual([0, 1, 2].map((data) => ({ robot: 'b', data, t: 0.2 })));
});

test('a lossy link loses and duplicates at its rates, and logs each fate', async () => {
  const { arrivals, logged } = await received({ loss: 0.3, duplication: 0.5 });
  const distinct = new Set(arrivals.map(({ data }) => data)).size;
  expect(distinct / COUNT).toBeCloseTo(0.7, 1);
  expect(arrivals.length / distinct).toBeCloseTo(1.5, 1);
  expect(['sent', 'lost', 'delivered'].map(logged)).toEqual([COUNT, COUNT - distinct, arrivals.length]);
});

test('jitter reorders messages within its bound, the same way for the same seed', async () => {
  const run = async () => (await received({ delay: 1, jitter: 0.5 }, 50)).arrivals;
  const arrivals = await run();
  expect(arrivals).not.toEqual(arrivals.toSorted((a, b) => a.data - b.data));
  expect(arrivals.filter(({ t }) => t < 1 || t > 1.5)).toEqual([]);
  expect(await run()).toEqual(arrivals);
});

const circle = {};
circle.self = circle;

test.each([
  ['an unknown robot', { to: 'scoot' }, /no robot "scoot".* Did you mean "scout"\?/],
  ['NaN', { data: { x: Number.NaN } }, /message.data.x must be plain data/],
  ['a function', { data: [() => 0] }, /message.data.0 must be plain data/],
  ['a date', { data: new Date(0) }, /not a Date/],
  ['a circle', { data: circle }, /holds itself/],
])('a message with %s is refused as it is sent', (_, odd, message) => {
  const { link } = workbench({ robots: ['scout'] });
  expect(() => link.send({ from: 'scout', to: 'scout', event: 'e', ...odd })).toThrow(message);
});
