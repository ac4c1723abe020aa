import { isRecord } from '../../../core/values/plain-data.ts';
import { derivedFrom, keyOf, leastOf } from './unknown.ts';

const HUGE = 1e15;
const MOST_COMBINED = 4;

const numbersIn = (text: string): number[] =>
  [...text.matchAll(/\b\d[\d_]*(\.\d+)?(e\d+)?/g)].map(([digits]) => Number(digits.replaceAll('_', '')));

/** Where a test such as `n / 60 == 3` or `n == 2 * 100` may turn. */
function combinationsOf(numbers: readonly number[]): number[] {
  const few = [...new Set(numbers)].slice(0, MOST_COMBINED);
  return few.flatMap((a) => few.flatMap((b) => [a + b, a - b, a * b, a / b])).filter(Number.isInteger);
}

/** Values that a counter of at least `least` could have, among them those that the numbers in `text` suggest. */
export function largeSamples(least: number, text: string): number[] {
  const numbers = numbersIn(text);
  const near = [...numbers.flatMap((number) => [number - 1, number, number + 1]), ...combinationsOf(numbers)];
  const next = Array.from({ length: 12 }, (_, index) => least + index);
  return [...new Set([...next, HUGE, ...near.filter((number) => number > least)])];
}

/** Values of every kind, among them those that `text` holds. */
export function anySamples(text: string): unknown[] {
  const words = [...text.matchAll(/(['"`])(.*?)\1/g)].map(([, , word]) => word);
  return [...new Set([0, 1, HUGE, -HUGE, '', 'any text', true, false, null, ...numbersIn(text), ...words])];
}

/** What results that came of samples for some unknown values have in common. Where they differ, it is unknown. */
export function commonTo(results: readonly unknown[], unknowns: readonly string[]): unknown {
  const [first] = results;
  const key = keyOf(first);
  if (results.length > 0 && results.every((result) => keyOf(result) === key)) return first;
  const at = (name: string | number): unknown =>
    commonTo(
      results.map((result) => Object(result)[name]),
      unknowns,
    );
  if (results.length > 0 && results.every(isRecord))
    return Object.fromEntries([...new Set(results.flatMap(Object.keys))].map((name) => [name, at(name)]));
  if (Array.isArray(first) && results.every((result) => Array.isArray(result) && result.length === first.length))
    return first.map((_, index) => at(index));
  const least = leastOf(unknowns) ?? Number.NaN;
  return results.every((result) => typeof result === 'number' && result >= least) && first !== undefined
    ? unknowns[0]
    : derivedFrom(unknowns);
}
