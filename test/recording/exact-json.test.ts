import fc from 'fast-check';
import { parseExact, stringifyExact, stringifyStrict } from '../../recording/exact-json.ts';
import { parseStrictly } from '../support/mcap.ts';

const again = (value) => parseExact(stringifyExact(value));

test('any value comes back as it was, from text that is JSON', () => {
  const key = fc.oneof(fc.string(), fc.constantFrom('$', 'of', '__proto__'));
  const kinds = { withBigInt: true, withDate: true, withMap: true, withSet: true, withTypedArray: true };
  fc.assert(
    fc.property(fc.anything({ key, ...kinds, stringUnit: 'binary' }), (value) => {
      expect(() => JSON.parse(stringifyExact(value))).not.toThrow();
      expect(fc.stringify(again(value))).toBe(fc.stringify(value));
    }),
    { numRuns: 500 },
  );
});

test('for a strict reader too, with no infinity and no broken character', () => {
  const odd = fc.constantFrom(Infinity, -Infinity, Number.NaN, -0, '\ud83d', { '\udc00': 1 }, new Date(Number.NaN));
  fc.assert(
    fc.property(fc.anything({ values: [odd, fc.double(), fc.string()], withMap: true, withSet: true }), (value) => {
      parseStrictly(stringifyStrict(value));
      expect(fc.stringify(parseExact(stringifyStrict(value)))).toBe(fc.stringify(value));
    }),
    { numRuns: 300 },
  );
  expect(stringifyExact([Infinity, -Infinity])).toBe('[1e999,-1e999]');
});

test('what plain JSON loses is kept', () => {
  const value = {
    a: [Number.NaN, Infinity, -Infinity, -0, undefined],
    b: undefined,
    c: { $: 'NaN' },
    d: '{"$":"NaN"}',
  };
  expect(Object.entries(again(value))).toEqual(Object.entries(value));
});

test('a function and a cycle are named, and not stored', () => {
  const value = { act: () => 1 };
  expect(again(Object.assign(value, { self: value }))).toEqual({ act: '[function]', self: '[circular]' });
});
