import fc from 'fast-check';
import { parseExact, stringifyExact } from '../../recording/exact-json.ts';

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
