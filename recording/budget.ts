const BYTES: Readonly<Record<string, number>> = {
  mb: 1e6,
  gb: 1e9,
  tb: 1e12,
  mib: 2 ** 20,
  gib: 2 ** 30,
  tib: 2 ** 40,
};
export const SMALLEST_BUDGET = 1e6;

/** The bytes that recordings may take, from a number of them or a size such as `500 MB`. Throws if it is neither. */
export function parseBudget(given: number | string): number {
  const [, amount, unit = ''] = /^\s*(\d+(?:\.\d+)?)\s*([a-z]+)\s*$/.exec(String(given).toLowerCase()) ?? [];
  const bytes = typeof given === 'number' ? given : Number(amount) * (BYTES[unit] ?? Number.NaN);
  if (bytes >= SMALLEST_BUDGET && Number.isFinite(bytes)) return bytes;
  throw new RangeError('Write a size of 1 MB or more, with its unit: 500MB, 2GB or 1.5GiB.');
}
