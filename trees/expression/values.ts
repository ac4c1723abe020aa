import { fold, suggest } from '../../core/values/names.ts';
import { isRecord } from '../../core/values/plain-data.ts';
import { show } from '../../core/values/ports.ts';
import { parseMeasure, sameDimension } from '../../core/values/units.ts';

/** A name or a field has no value yet. */
export class Unset extends Error {}

/** A number, or text that spells one, perhaps with a unit. */
function asNumber(value: unknown): number | undefined {
  if (typeof value === 'number') return value;
  const measure = typeof value === 'string' ? parseMeasure(value) : '';
  return typeof measure === 'string' ? undefined : measure.value;
}

export function toNumber(value: unknown): number {
  const number = asNumber(value);
  if (number === undefined) throw new TypeError(`${show(value)} is not a number`);
  return number;
}

export function toTruth(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  if (value === 0 || value === 1) return value === 1;
  throw new TypeError(`${show(value)} is neither true nor false`);
}

const DIGITS_SHOWN = 6;

export function toText(value: unknown): string {
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(DIGITS_SHOWN)));
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** Numbers this close, relative to their size, are equal: `0.1 + 0.2 == 0.3`. */
const CLOSE = 1e-12;

export function equal(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a === 'number' || typeof b === 'number') {
    const [x = Number.NaN, y = Number.NaN] = [a, b].map((side) => (typeof side === 'boolean' ? +side : asNumber(side)));
    return x === y || (Number.isFinite(x - y) && Math.abs(x - y) <= CLOSE * Math.max(Math.abs(x), Math.abs(y)));
  }
  if (typeof a === 'string' && typeof b === 'string') return isSameQuantity(a, b);
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  const entries = Object.entries(a);
  return entries.length === Object.keys(b).length && entries.every(([key, item]) => equal(item, Reflect.get(b, key)));
}

/** A quantity stays text on the blackboard, where `1 m` and `100 cm` must still be equal. */
function isSameQuantity(a: string, b: string): boolean {
  const [x, y] = [a, b].map((text) => (/\d/.test(text) ? parseMeasure(text) : text));
  if (typeof x !== 'object' || typeof y !== 'object' || !x.dimension || !y.dimension) return false;
  return sameDimension(x.dimension, y.dimension) && equal(x.value, y.value);
}

/** Whether a value is what the key of a `switch` case spells. */
export const matchesText = (value: unknown, text: string): boolean =>
  equal(value, text) || (typeof value !== 'string' && typeof value !== 'number' && fold(toText(value)) === fold(text));

/** Only a value's own fields can be read, so an expression cannot reach code. */
export function fieldOf(value: unknown, field: unknown, owner: string): unknown {
  const key = String(field);
  const holdsFields = isRecord(value) || (Array.isArray(value) && key !== 'length');
  const found = holdsFields && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined;
  if (found !== undefined) return found;
  const help = isRecord(value) ? suggest(key, Object.keys(value)) : `It is ${show(value)}.`;
  throw new Unset(`${owner} has no field "${key}". ${help}`);
}
