import { show, spelled } from '../../../../core/values/ports.ts';
import { type Measure, parseMeasure, sameDimension } from '../../../../core/values/units.ts';
import type { Blackboard } from '../../../blackboard.ts';

/** A script tells integers from reals. While it runs, an integer is a `bigint`; the blackboard holds plain numbers. */
export type Value = bigint | number | string;

/** Names that stand for whole numbers, as a C++ program would register them. */
export type Enums = ReadonlyMap<string, number>;

/** Reals are equal within the precision of a C++ `float`. */
export const isClose = (left: number, right: number): boolean => left === right || Math.abs(left - right) <= 2 ** -23;

export const quoted = (value: Value): string => (typeof value === 'string' ? `the text ${show(value)}` : String(value));

/** A blackboard's value as a script sees it. A whole number that no script made counts as an integer. */
export function toValue(held: unknown, type: string | undefined, name: string): Value {
  if (typeof held === 'number') return type !== 'real' && Number.isInteger(held) ? BigInt(held) : held;
  if (typeof held === 'string' || typeof held === 'bigint') return held;
  if (typeof held === 'boolean') return Number(held);
  if (held === undefined) throw new Error(`nothing has been written to "${name}". Set it first, with := or --set`);
  throw new Error(`"${name}" holds ${show(held)}, and a script can use only numbers and text`);
}

/** A mission or `--set` gives a quantity as text with a unit, such as "50 cm". */
export function quantityIn(value: Value): Measure | undefined {
  const measure = typeof value === 'string' ? parseMeasure(value) : undefined;
  return typeof measure === 'object' && measure.dimension ? measure : undefined;
}

/** Whether two values are to be joined or compared as text. Two quantities of one kind are numbers. */
export function areTexts(left: Value, right: Value): boolean {
  if (typeof left !== 'string' || typeof right !== 'string') return false;
  const [first, second] = [quantityIn(left)?.dimension, quantityIn(right)?.dimension];
  return !(first && second && sameDimension(first, second));
}

export function toReal(value: Value): number {
  const real = typeof value === 'string' ? quantityIn(value)?.value : Number(value);
  if (real === undefined) throw new Error(`${quoted(value)} is not a number`);
  return real;
}

export function toInteger(value: Value): bigint {
  if (typeof value !== 'bigint' && !Number.isInteger(value)) throw new Error(`${quoted(value)} is not a whole number`);
  return BigInt(value);
}

export function toTruth(value: Value): boolean {
  if (typeof value === 'string' || value < 0 || (typeof value === 'bigint' && value > 1n))
    throw new Error(`${quoted(value)} is neither true nor false. Compare it with something`);
  return Number(value) !== 0;
}

export const toText = (value: Value): string => (typeof value === 'number' ? value.toFixed(6) : String(value));

/** The number that a value is, or that its text spells as an enum, a truth value or a numeral. */
export function numberIn(value: unknown, enums: Enums): number | undefined {
  const read = typeof value === 'string' ? (enums.get(value) ?? spelled(value)) : value;
  return ['number', 'bigint', 'boolean'].includes(typeof read) ? Number(read) : undefined;
}

/** Writes an entry, which keeps the type of its first value. */
export function assign(blackboard: Blackboard, key: string, value: Value, enums: Enums): void {
  const entry = blackboard.entry(key);
  const misfit = (kind: string): Error => new Error(`"${key}" holds ${kind}, and cannot take ${quoted(value)}`);
  if (entry.value === undefined)
    entry.type = typeof value === 'string' ? 'text' : typeof value === 'bigint' ? 'integer' : 'real';

  const isText = entry.type === 'text' || typeof entry.value === 'string';
  if (isText && typeof value !== 'string') {
    if (!quantityIn(String(entry.value))) throw misfit('text');
    entry.type = 'real';
  } else if (isText) {
    blackboard.set(key, value);
    return;
  }
  const number = numberIn(value, enums) ?? quantityIn(value)?.value;
  if (number === undefined) throw misfit('a number');
  if (entry.type === 'integer' && !Number.isSafeInteger(number)) throw misfit('a whole number of up to 53 bits');
  blackboard.set(key, typeof entry.value === 'boolean' ? toTruth(number) : number);
}
