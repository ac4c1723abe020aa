import { z } from 'zod';
import { parsePort } from '../../core/values/ports.ts';
import { placeNamesIn, resolveSpot, spot } from '../../core/values/spot.ts';

test('a spot is a name, or coordinates with units', () => {
  expect(parsePort(spot, 'kitchen')).toEqual({ ok: true, value: 'kitchen' });
  expect(parsePort(spot, { x: '50 cm', y: 2, heading: '180 deg' }).value).toEqual({ x: 0.5, y: 2, heading: Math.PI });
  expect(resolveSpot('kitchen', (name) => ({ x: name.length, y: 0 }))).toEqual({ x: 7, y: 0 });
});

test.each([
  [{ x: '1 s', y: 0 }, /x: "1 s" is a duration/],
  [{ x: 1 }, /y: Write a length/],
  [{ x: 1, y: 2, headng: 3 }, /headng/],
  [[1, 2], /a place's name, or coordinates/],
])('the mistake in %j is named', (value, why) => {
  expect(parsePort(spot, value).why).toMatch(why);
});

test('place names are found through descriptions, defaults and lists, and only in spots', () => {
  expect(placeNamesIn(spot.describe('Where.').default('home').optional(), 'shed')).toEqual(['shed']);
  expect(placeNamesIn(z.array(spot).min(1).describe('Stops.'), ['a', { x: 1, y: 1 }, 'b'])).toEqual(['a', 'b']);
  expect(placeNamesIn(z.string(), 'shed')).toEqual([]);
  expect(placeNamesIn(z.union([z.string(), z.number()]), 'shed')).toEqual([]);
});
