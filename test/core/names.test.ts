import { suggest } from '../../core/values/names.ts';

test('a list of choices is whole', () => {
  const names = Array.from({ length: 40 }, (_, index) => `bay-${index}`);
  expect(suggest('corridor', names)).toBe(`Choose from: ${names.join(', ')}.`);
});
