// What a machine's functions read, as far as their text shows. Trying its guards and actions would run them.
import { isRecord } from '../core/values/plain-data.ts';

export interface InputUse {
  readonly read: readonly string[];
  /** Without one of these the machine throws, or has a gap in its context. */
  readonly required: readonly string[];
  /** Whether names may count that are not among those that it reads, as when it spreads the input. */
  readonly takesAll: boolean;
}

export interface ContextUse {
  /** The keys that it reads with a fallback, or compares with `undefined`. */
  readonly mayLack: readonly string[];
  /** Those that it computes with and never uses as conditions, and that nothing in it assigns. */
  readonly needed: readonly string[];
}

interface Read {
  /** None if the object is used as a whole. */
  readonly name: string | undefined;
  /** Whether it is written as `object?.name`. */
  readonly isChained: boolean;
  readonly hasFallback: boolean;
  /** Whether it could be a condition, which is false if the value is missing. */
  readonly isCondition: boolean;
  /** Whether it is an operand of `<`, `-` or the like. `+` also joins text. */
  readonly isNumber: boolean;
}

const FALLBACK = /^\s*(\?[?.]|\|\|\s*[\d"'`[{]|[!=]==?\s*(undefined|void 0|null))/;
const CONDITION = { before: /(!|typeof|Boolean\(|\bif\s*\(|&&|\|\|)\s*$/, after: /^\s*(\?|\|\||&&)/ };
const ARITHMETIC = { before: /([-*%]|[^*]\/|<=?|[^=]>=?) *$/, after: /^\s*([-*%<>]|\/[^/*])/ };
const END_OF_EXPRESSION = /^\s*([,;)}]|$)/;

function readsOf(object: string, functions: readonly unknown[]): Read[] {
  const pattern = new RegExp(String.raw`\b${object}\b(?:(\?)?\.([\p{L}\p{N}_$]+))?`, 'gu');
  return functions.map(String).flatMap((text) =>
    [...text.matchAll(pattern)].map(({ 0: whole, 1: chain, 2: name, index }) => {
      const [before, after] = [text.slice(0, index), text.slice(index + whole.length)];
      const isCondition =
        CONDITION.after.test(after) || (CONDITION.before.test(before) && END_OF_EXPRESSION.test(after));
      const isNumber = ARITHMETIC.after.test(after) || (ARITHMETIC.before.test(before) && !/^\s*[?.([]/.test(after));
      return { name, isNumber, isChained: chain !== undefined, hasFallback: FALLBACK.test(after), isCondition };
    }),
  );
}

const namesOf = (reads: readonly Read[]): string[] => [...new Set(reads.flatMap(({ name }) => name ?? []))];
const numbersOf = (reads: readonly Read[]): string[] => namesOf(reads.filter(({ isNumber }) => isNumber));

const functionsIn = (parts: unknown): unknown[] => valuesIn(parts).filter((part) => typeof part === 'function');

/** The names that a `context` function reads from `input`, and those of them that it reads as `input?.name`. */
export function scanInput(context: unknown): { read: string[]; chained: string[] } {
  const reads = readsOf('input', [context]);
  return { read: namesOf(reads), chained: namesOf(reads.filter(({ isChained }) => isChained)) };
}

/** How a machine uses `event.input`, which its first states can read. */
export function scanFirstEvent(parts: unknown): InputUse {
  const reads = readsOf(String.raw`event\.input`, functionsIn(parts));
  return {
    read: namesOf(reads),
    required: namesOf(reads.filter((read) => !(read.isChained || read.hasFallback || read.isCondition))),
    takesAll: reads.some(({ name }) => name === undefined),
  };
}

/** The inputs and keys of the context that a machine compares or does arithmetic with. */
export const scanNumbers = (parts: unknown): string[] => numbersOf(readsOf('(?:input|context)', functionsIn(parts)));

/** How a machine uses its context. */
export function scanContext(parts: unknown): ContextUse {
  const functions = functionsIn(parts);
  const reads = readsOf('context', functions);
  const optional = namesOf(reads.filter(({ hasFallback, isCondition }) => hasFallback || isCondition));
  const assignments = functions.flatMap((part) => Object(part).assignment ?? Object(part).collect ?? []);
  return {
    mayLack: namesOf(reads.filter(({ hasFallback }) => hasFallback)),
    needed: numbersOf(reads).filter((name) => !optional.includes(name) && !assignments.some((it) => maySet(it, name))),
  };
}

/** Whether what `assign` or `enqueueActions` is given may set a key. One that spreads, or has no braces, may set any. */
function maySet(assignment: unknown, key: string): boolean {
  if (isRecord(assignment)) return key in assignment;
  const body = String(assignment).replace(/^[^)]*\)/, '');
  return body.includes('...') || !body.includes('{') || body.split(/[^.\p{L}\p{N}_$]+/u).includes(key);
}

/** All that a value holds, at any depth. XState's own actions and guards are functions that hold others. */
export function valuesIn(value: unknown, seen = new Set<unknown>()): unknown[] {
  const isFunction = typeof value === 'function';
  if (!(isFunction || Array.isArray(value) || isRecord(value))) return [value];
  if (seen.has(value)) return [];
  seen.add(value);
  return [...(isFunction ? [value] : []), ...Object.values(value).flatMap((item) => valuesIn(item, seen))];
}
