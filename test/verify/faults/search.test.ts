import fc from 'fast-check';
import { shrink } from '../../../verify/faults/shrink.ts';
import { parseSweep } from '../../../verify/faults/sweep.ts';

const numbers = (length) => Array.from({ length }, (_, index) => index);

test('shrinking finds the culprits, however many others there are', async () => {
  const cases = fc.integer({ min: 1, max: 60 }).chain((n) => fc.tuple(fc.constant(n), fc.subarray(numbers(n))));
  await fc.assert(
    fc.asyncProperty(cases, async ([length, culprits]) => {
      const fails = async (some) => culprits.every((culprit) => some.includes(culprit));
      expect(await shrink(numbers(length), fails)).toEqual(culprits);
    }),
    { numRuns: 40 },
  );
});

test('of a few faults it finds the very fewest, though no single one can be left out', async () => {
  expect(await shrink(numbers(5), async (some) => some.length === 5 || some.join() === '1,3')).toEqual([1, 3]);
});

test('one culprit among a thousand takes few runs', async () => {
  let runs = 0;
  expect(await shrink(numbers(1000), async (some) => ++runs > 0 && some.includes(777))).toEqual([777]);
  expect(runs).toBeLessThan(25);
});

test.each([
  ['distance=1m..2m step 50cm', ['1m', '1.5m', '2m']],
  ['loss = 0..100%', ['0%', '25%', '50%', '75%', '100%']],
  ['bearing=-30deg..30deg step 30deg', ['-30deg', '0deg', '30deg']],
  ['share=0.1..0.3 step 0.1', ['0.1', '0.2', '0.3']],
  ['controller=filtered, published', ['filtered', 'published']],
])('the sweep %s has the values %j', (text, values) => {
  expect(parseSweep(text).values).toEqual(values);
});

test.each([
  ['distance', 'needs a name and values'],
  ['distance=2m..1m', 'lower end first'],
  ['distance=1m..2m step 1s', 'of one kind'],
  ['distance=1m..2m step 0m', 'above zero'],
  ['distance=0m..1km step 1mm', 'at most 1000'],
  ['distance=0,5m,1m', 'a point for decimals'],
  ['distance=1m,,2m', 'empty'],
])('the sweep %s is refused', (text, message) => {
  expect(() => parseSweep(text)).toThrow(message);
});
