import { isRecord } from '../../core/values/plain-data.ts';

/** Stands for any value that the world supplies. It is text, so that it passes wherever plain data does. */
export const UNKNOWN = '\u{FFFC}unknown';

/** Deeper data is taken to hold itself. */
const DEEPEST = 1500;

const isContainer = (value: unknown): value is object => Array.isArray(value) || isRecord(value);
/** Why a skill failed is not known either. */
const isUnknown = (value: unknown): boolean => value === UNKNOWN || value instanceof Error;

/** How many unknown values there are in `value`, at any depth. */
export function unknownsIn(value: unknown, depth = 0): number {
  if (isUnknown(value)) return 1;
  if (!isContainer(value) || depth > DEEPEST) return 0;
  return Object.values(value).reduce((sum: number, item) => sum + unknownsIn(item, depth + 1), 0);
}

/** A copy that calls `onRead` whenever an unknown value is read from it. */
export function watched<Value>(value: Value, onRead: () => void): Value {
  if (!isContainer(value) || unknownsIn(value) === 0) return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, item] of Object.entries(value)) {
    const inner = watched(item, onRead);
    const get = (): unknown => {
      if (isUnknown(item)) onRead();
      return inner;
    };
    Object.defineProperty(copy, key, { get, enumerable: true });
  }
  return copy as Value;
}

/** Text that is equal only for equal data. What is not plain data cannot be compared, and goes to `onOpaque`. */
export function keyOf(value: unknown, onOpaque: (what: string) => void, depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Error) return '?';
  if (value === null || !['object', 'function', 'symbol'].includes(typeof value)) return String(value);
  if (!isContainer(value) || depth > DEEPEST) {
    onOpaque(depth > DEEPEST ? 'data that holds itself' : `a ${Object(value).constructor?.name}`);
    return '?';
  }
  const inner = (item: unknown): string => keyOf(item, onOpaque, depth + 1);
  if (Array.isArray(value)) return `[${value.map(inner)}]`;
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${inner(item)}`)}}`;
}
