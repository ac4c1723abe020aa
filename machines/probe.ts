import type { Data } from '../core/kernel/task.ts';
import { isRecord, orNothing } from '../core/values/plain-data.ts';

// Types are gone at run time, so a machine's `context` and `output` functions are tried to learn their ports.

/** A value that can be read, called, spread and counted with, so that a function that is given it runs to its end. */
export const ANYTHING: unknown = new Proxy(() => undefined, {
  get(_, key) {
    if (key === Symbol.toPrimitive) return () => 1;
    return key === Symbol.iterator ? () => [ANYTHING].values() : ANYTHING;
  },
  apply: () => ANYTHING,
});

export interface InputUse {
  readonly read: readonly string[];
  /** Without one of these the function throws, or leaves a gap in the context. */
  readonly required: readonly string[];
  /** Whether it spreads or keeps the whole input, so that any name may count. */
  readonly takesAll: boolean;
}

/** How a `context` function uses its `input`. */
export function probeContext(context: (args: never) => unknown): InputUse {
  const read = new Set<string>();
  let takesAll = false;
  const gapsWith = (isGiven: (name: string) => boolean): number => {
    const input: Data = new Proxy(
      {},
      {
        get(_, name) {
          if (typeof name === 'symbol') return undefined;
          read.add(name);
          return isGiven(name) ? ANYTHING : undefined;
        },
        ownKeys() {
          takesAll = true;
          return [];
        },
      },
    );
    const result = orNothing(() => valuesIn(context({ input, spawn: ANYTHING, self: ANYTHING } as never)));
    return result ? result.filter(isGap).length : Number.POSITIVE_INFINITY;
  };
  /** Those of `names` that are missed when only the others are given. */
  const missed = (names: readonly string[]): string[] => {
    const gapsWithout = (left?: string) => gapsWith((name) => name !== left && names.includes(name));
    return names.filter((name) => gapsWithout(name) > gapsWithout());
  };
  gapsWith(() => true);
  // The second round drops what is needed only along with an optional input.
  const required = missed(missed([...read]));
  return { read: [...read], required, takesAll };
}

/** Past this depth a context is not searched, so that one that holds itself is no trap. */
const DEEPEST = 6;

const valuesIn = (value: unknown, depth = 0): unknown[] =>
  depth < DEEPEST && (Array.isArray(value) || isRecord(value))
    ? Object.values(value).flatMap((item) => valuesIn(item, depth + 1))
    : [value];

const isGap = (value: unknown): boolean =>
  value === undefined || Number.isNaN(value) || (typeof value === 'string' && value.includes('undefined'));

/** The keys of what an `output` or a `context` gives, as far as they show without real values. */
export function probeKeys(written: unknown, args: Data): string[] {
  const value = typeof written === 'function' ? orNothing(() => written({ self: ANYTHING, ...args })) : written;
  return isRecord(value) ? Object.keys(value) : [];
}
