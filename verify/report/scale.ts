/** Round numbers, evenly spaced, that reach from `low` or below to `high` or above in about `count` steps. */
export function roundSteps(low: number, high: number, count: number, isAngle = false): number[] {
  const wanted = (high - low || Math.abs(high) || 1) / count;
  const power = 10 ** Math.floor(Math.log10(wanted));
  const choices = isAngle && wanted > 10 ? [15, 30, 45, 60, 90] : [];
  const step = [...choices, power, 2 * power, 2.5 * power, 5 * power].find((size) => size >= wanted) ?? 10 * power;
  const first = Math.floor(low / step);
  const length = Math.max(2, Math.ceil(high / step) - first + 1);
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

/** Unlike `Math.min(...values)`, it takes a million of them. */
export const extentOf = (values: readonly number[]): [number, number] => [
  values.reduce((a, b) => Math.min(a, b)),
  values.reduce((a, b) => Math.max(a, b)),
];

/** Which of the spans between `edges` holds a value. The last one includes its upper edge. */
export const spanOf = (edges: readonly number[], value: number): number =>
  Math.max(
    0,
    edges.slice(0, -1).findLastIndex((edge) => edge <= value),
  );
