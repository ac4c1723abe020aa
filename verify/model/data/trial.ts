import type { Data } from '../../../core/kernel/task.ts';
import { isRecord, mapValues } from '../../../core/values/plain-data.ts';
import { anySamples, largeSamples } from './samples.ts';
import { derivedFrom, hasUnknown, isContainer, isUnknown, keyOf, leastOf, UNKNOWN } from './unknown.ts';

/** What a machine's guard or action is given. */
export interface Args {
  readonly context: Data;
  readonly event: Data;
  readonly params?: unknown;
}

/** Makes plain data of a value that the function hands to another before it returns. */
export type Plain = (value: unknown) => unknown;

/** What a user's function does with data that is partly unknown. */
interface Trial {
  /** The unknown values that it has read. */
  readonly reads: readonly string[];
  /** Whether any of them was not in the context. */
  readonly readsFresh: boolean;
  /** Its result or, if it reads unknown values, its results for samples in their place. */
  results(): unknown[];
}

/** Has every field and method, so that code which reads an unknown value can go on. */
const ANYTHING: never = new Proxy(() => undefined, {
  get: (_, key) => {
    if (key === Symbol.iterator) return () => [ANYTHING].values();
    return key === Symbol.toPrimitive ? () => UNKNOWN : ANYTHING;
  },
  apply: () => ANYTHING,
  ownKeys: () => [UNKNOWN],
  getOwnPropertyDescriptor: () => ({ value: ANYTHING, enumerable: true, configurable: true }),
}) as never;

/** Has `value` that many fields down, whatever their names. */
const holding = (value: unknown, depth: number): unknown =>
  depth === 0
    ? value
    : new Proxy({}, { get: (_, key) => (typeof key === 'string' ? holding(value, depth - 1) : undefined) });

const WORLD = [
  [Date, 'now'],
  [Math, 'random'],
  [performance, 'now'],
] as const;
/** For code whose globals are not ours, as under Jest. */
const ASKS_WORLD = /\b(Date\.now|Math\.random|performance\.now|new Date\(\))/;

/** Whether it is a table that may have any key, as one with a computed key or a spread of unknown data may. */
export const isOpenTable = (value: unknown): boolean =>
  isRecord(value) && Object.keys(value).some((key) => key.includes(UNKNOWN));

/** A user's function in words. */
export interface Source {
  readonly text: string;
  /** The constants that it closes over, which take some time to find. */
  constants(): readonly unknown[];
}

/** Runs a user's function, whose `source` suggests the samples. It throws only if it does so on known data. */
export function tryOut(run: (args: Args, plain: Plain) => unknown, args: Args, source: Source): Trial {
  const reads: string[] = [];
  let readsFresh = false;
  const attempt = (sample: unknown): unknown[] => {
    const originals = new Map<unknown, unknown>();
    const read = (isFresh: boolean) => (unknown: unknown) => {
      if (sample === ANYTHING) reads.push(typeof unknown === 'string' ? unknown : UNKNOWN);
      readsFresh ||= isFresh;
      return sample;
    };
    const [context, event] = [
      watched(args.context, read(false), originals),
      openEvent(args.event, read(true), originals),
    ];
    const params = isUnknown(args.params) ? read(true)(args.params) : watched(args.params, read(true), originals);
    const plain: Plain = (value) => unwatched(value, originals, reads.length > 0 ? derivedFrom(reads) : undefined);
    try {
      return [plain(inWorld(() => run({ ...args, context, event, params }, plain), read(true)))];
    } catch (error) {
      if (reads.length === 0) throw error;
      return [];
    }
  };
  if (ASKS_WORLD.test(source.text)) [readsFresh, reads[0]] = [true, UNKNOWN];
  const first = attempt(ANYTHING);
  const results = (): unknown[] => {
    if (reads.length === 0) return first;
    const least = leastOf(reads);
    const text = source.text + keyOf([source.constants(), args.params, args.context]).replace(/"[^"]*":/g, '');
    if (least !== undefined) return largeSamples(least, text).flatMap(attempt);
    const samples = anySamples(text).flatMap((sample) => [0, 1, 2].map((depth) => holding(sample, depth)));
    return [...first, ...samples.flatMap(attempt)];
  };
  return { reads, readsFresh, results };
}

/** The wall clock and chance are the world's too. */
function inWorld(run: () => unknown, read: (unknown: string) => unknown): unknown {
  const real = WORLD.map(([owner, name]) => Reflect.get(owner, name));
  for (const [owner, name] of WORLD) Reflect.set(owner, name, () => read(UNKNOWN));
  try {
    return run();
  } finally {
    for (const [index, [owner, name]] of WORLD.entries()) Reflect.set(owner, name, real[index]);
  }
}

type Read = (unknown: unknown) => unknown;

/** A copy that gives what `read` says in the place of each unknown value. */
function watched<Value>(value: Value, read: Read, originals: Map<unknown, unknown>): Value {
  if (!isContainer(value) || !hasUnknown(value)) return value;
  const copy = Array.isArray(value) ? [] : {};
  for (const [key, item] of Object.entries(value)) {
    const inner = watched(item, read, originals);
    Object.defineProperty(copy, key, { get: () => (isUnknown(item) ? read(item) : inner), enumerable: true });
  }
  originals.set(copy, value);
  return copy as Value;
}

/** A payload's fields are the event's own, so with an unknown payload it may have any. */
function openEvent(event: Data, read: Read, originals: Map<unknown, unknown>): Data {
  const known = watched(event, read, originals);
  if (!isUnknown(event.data)) return known;
  const isOpen = (key: PropertyKey): boolean => typeof key === 'string' && !(key in known);
  const get = (): unknown => read(event.data);
  const open = new Proxy(known, {
    get: (_, key) => (isOpen(key) ? get() : Reflect.get(known, key)),
    has: (_, key) => (isOpen(key) ? Boolean(get()) : key in known),
    ownKeys: () => [...new Set([...Reflect.ownKeys(known), UNKNOWN])],
    getOwnPropertyDescriptor: (_, key) =>
      isOpen(key)
        ? { value: get(), enumerable: true, configurable: true }
        : Reflect.getOwnPropertyDescriptor(known, key),
  });
  originals.set(open, event);
  return open;
}

/** Plain data again. Whatever bears the marks of an unknown value becomes `derived`. */
function unwatched(value: unknown, originals: Map<unknown, unknown>, derived: string | undefined, depth = 0): unknown {
  if (originals.has(value)) return originals.get(value);
  if (value instanceof Date) return UNKNOWN;
  const isTainted =
    value === ANYTHING ||
    Number.isNaN(value) ||
    value instanceof Set ||
    value instanceof Map ||
    (typeof value === 'string' && value.includes(UNKNOWN) && !isUnknown(value)) ||
    value === UNKNOWN ||
    // An event keeps its type, whatever else it holds.
    (depth > 0 && isOpenTable(value) && !Object(value).type);
  if (isTainted) return derived ?? value;
  if (!isContainer(value) || depth > MOST_LEVELS) return value;
  const inner = (item: unknown): unknown => unwatched(item, originals, derived, depth + 1);
  return isRecord(value) ? mapValues(value, inner) : (value as unknown[]).map(inner);
}

/** Deeper data is left as it is, since it may hold itself. */
const MOST_LEVELS = 20;
