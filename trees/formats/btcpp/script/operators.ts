import {
  areTexts,
  type Enums,
  isClose,
  numberIn,
  quantityIn,
  quoted,
  toInteger,
  toReal,
  toText,
  toTruth,
  type Value,
} from './values.ts';

export type Operator = (left: Value, right: Value) => Value;

const table = <Item>(items: Record<string, Item>): ReadonlyMap<string, Item> => new Map(Object.entries(items));

// Both sides are always looked at, so a mistake on the right shows whatever is on the left.
export const EITHER = table<Operator>({ '||': (left, right) => Number(toTruth(left)) | Number(toTruth(right)) });
export const BOTH = table<Operator>({ '&&': (left, right) => Number(toTruth(left)) & Number(toTruth(right)) });

export const BIT_UNIONS = table<Operator>({
  '|': (left, right) => Number(toInteger(left) | toInteger(right)),
  '^': (left, right) => Number(toInteger(left) ^ toInteger(right)),
});
export const BIT_MASKS = table<Operator>({ '&': (left, right) => Number(toInteger(left) & toInteger(right)) });

export const SUMS = table<Operator>({
  '+': (left, right) => (areTexts(left, right) ? `${left}${right}` : toReal(left) + toReal(right)),
  '-': (left, right) => toReal(left) - toReal(right),
  '..': (left, right) => {
    if (typeof left !== 'string' && typeof right !== 'string') throw new Error('".." needs text on at least one side');
    return toText(left) + toText(right);
  },
});

export const PRODUCTS = table<Operator>({
  '*': (left, right) => toReal(left) * toReal(right),
  '/': (left, right) => toReal(left) / toReal(right),
});

export const PREFIXES = table<(value: Value) => Value>({
  '-': (value) => -toReal(value),
  '~': (value) => Number(~toInteger(Math.trunc(toReal(value)))),
  '!': (value) => Number(toReal(value) === 0),
});

type Comparison = <Same extends number | string>(left: Same, right: Same) => boolean;

const equals: Comparison = (left, right) => (typeof left === 'number' ? isClose(left, Number(right)) : left === right);

export const COMPARISONS = table<Comparison>({
  '==': equals,
  '!=': (left, right) => !equals(left, right),
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
});

/** Two texts compare as text. Beside a number, a text counts as the number that it spells. */
export function compare(comparison: Comparison, left: Value, right: Value, enums: Enums): boolean {
  if (areTexts(left, right)) return comparison(String(left), String(right));
  const [first, second] = [left, right].map((value) => numberIn(value, enums) ?? quantityIn(value)?.value);
  if (first === undefined || second === undefined)
    throw new Error(`cannot compare ${quoted(left)} with ${quoted(right)}`);
  return comparison(first, second);
}
