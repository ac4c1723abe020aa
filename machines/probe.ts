// Types are gone at run time, so a machine's ports are learnt by trying its `context` and `output` functions.
import type { Data } from '../core/kernel/task.ts';
import { isRecord, orNothing } from '../core/values/plain-data.ts';

/** A stand-in throws past this many reads, since a loop that empties one would never end. */
const MOST_READS = 10_000;
/** Past this depth a value is not searched, so that one that holds itself is no trap. */
const DEEPEST = 12;

/** A value that can be read, called, spread and counted with, so that a function that is given it runs to its end. */
export function anything(): unknown {
  let reads = 0;
  const value: unknown = new Proxy(() => undefined, {
    get(_, key) {
      if (++reads > MOST_READS) throw new RangeError('a stand-in is read without end');
      if (key === Symbol.toPrimitive) return () => 1;
      return key === Symbol.iterator ? () => [value].values() : value;
    },
    apply: () => value,
  });
  return value;
}

export interface InputUse {
  readonly read: readonly string[];
  /** Without one of these the machine throws, or has a gap in its context. */
  readonly required: readonly string[];
  /** Whether names may count that are not among those that it reads, as when it spreads the input. */
  readonly takesAll: boolean;
}

/** How a `context` function uses its `input`. */
export function probeContext(context: (args: never) => unknown): InputUse {
  // Its text shows the reads in branches that no trial takes.
  const read = new Set([...String(context).matchAll(/\binput\??\.([\p{L}\p{N}_]+)/gu)].map(([, name = '']) => name));
  let takesAll = false;
  const gapsWith = (isGiven: (name: string) => boolean): number => {
    const given = anything();
    const input: Data = new Proxy(
      {},
      {
        get(_, name) {
          if (typeof name === 'symbol') return undefined;
          read.add(name);
          return isGiven(name) ? given : undefined;
        },
        ownKeys() {
          takesAll = true;
          return [];
        },
      },
    );
    const spawn = (_: unknown, options: unknown): unknown => valuesIn(options) && anything();
    const values = orNothing(() => valuesIn(context({ input, spawn, self: anything() } as never)));
    return values ? values.filter(isGap).length : Number.POSITIVE_INFINITY;
  };
  /** Those of `names` that are missed when only the others are given. */
  const missed = (names: readonly string[]): string[] => {
    const gapsWithout = (left?: string) => gapsWith((name) => name !== left && names.includes(name));
    return names.filter((name) => gapsWithout(name) > gapsWithout());
  };
  // One that checks its input stops short of its later reads.
  if (gapsWith(() => true) === Number.POSITIVE_INFINITY) takesAll = true;
  // The second round drops what is needed only along with an optional input.
  const required = missed(missed([...read]));
  return { read: [...read], required, takesAll };
}

/** How a machine uses `event.input`, which its first states can read. Trying those would run its actions. */
export function scanFirstEvent(parts: unknown): InputUse {
  const code = valuesIn(parts).flatMap((part) => (typeof part === 'function' ? [part, ...valuesIn({ ...part })] : []));
  const text = code.filter((part) => typeof part === 'function').join('\n');
  const reads = [...text.matchAll(/\bevent\.input\b(?:(\?)?\.([\p{L}\p{N}_]+)\s*(\?|\|\|)?)?/gu)];
  return {
    read: reads.flatMap(([, , name]) => name ?? []),
    required: reads.flatMap(([, isChained, name, hasDefault]) => (name && !isChained && !hasDefault ? name : [])),
    takesAll: reads.some(([, , name]) => name === undefined),
  };
}

/** The keys of what an `output` or a `context` gives, as far as they show without real values. */
export function probeKeys(written: unknown, given: Data = {}): string[] {
  const args = { context: anything(), event: anything(), input: anything(), self: anything(), spawn: anything() };
  const value = typeof written === 'function' ? orNothing(() => written({ ...args, ...given })) : written;
  return isRecord(value) ? Object.keys(value) : [];
}

const valuesIn = (value: unknown, depth = 0): unknown[] =>
  depth < DEEPEST && (Array.isArray(value) || isRecord(value))
    ? Object.values(value).flatMap((item) => valuesIn(item, depth + 1))
    : [value];

const isGap = (value: unknown): boolean =>
  value === undefined || Number.isNaN(value) || (typeof value === 'string' && value.includes('undefined'));
