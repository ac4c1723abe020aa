// Types are gone at run time, so a machine's ports are learnt by trying its `context` and `output` functions.
import type { Data } from '../core/kernel/task.ts';
import { isRecord, orNothing } from '../core/values/plain-data.ts';
import { type ContextUse, type InputUse, scanInput, valuesIn } from './scan-code.ts';

/** A stand-in throws past this many reads, since a loop that empties one would never end. */
const MOST_READS = 10_000;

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

/** How a `context` function uses its `input`, given how the rest of the machine uses the context. */
export function probeContext(context: (args: never) => unknown, later: ContextUse): InputUse {
  // The function's text shows the reads in branches that no trial takes.
  const written = scanInput(context);
  const read = new Set(written.read);
  let takesAll = false;
  /** What it makes of some of the inputs, unless it throws. `others` are those that it finds by spreading. */
  const tryWith = (isGiven: (name: string) => boolean, others: Data = {}): Data | undefined => {
    const given = anything();
    const input = new Proxy(others, {
      get(_, name) {
        if (typeof name === 'symbol' || Object.hasOwn(others, name)) return others[name as string];
        read.add(name);
        return isGiven(name) ? given : undefined;
      },
      ownKeys() {
        takesAll = true;
        return Object.keys(others);
      },
    });
    const spawn = (_: unknown, options: unknown): unknown => valuesIn(options) && anything();
    return orNothing(() => ({ ...Object(context({ input, spawn, self: anything() } as never)) }));
  };
  const gapsIn = (made: Data | undefined): number =>
    Object.entries(made ?? {})
      .filter(([key, value]) => value !== undefined || !later.mayLack.includes(key))
      .flatMap(([, value]) => valuesIn(value))
      .filter(isGap).length + (made ? 0 : Number.POSITIVE_INFINITY);
  /** Those of `names` that are missed when only the others are given. */
  const missed = (names: readonly string[]): string[] => {
    const gapsWithout = (left?: string) => gapsIn(tryWith((name) => name !== left && names.includes(name)));
    return names.filter((name) => gapsWithout(name) > gapsWithout());
  };

  const full = tryWith(() => true);
  // A function that checks its input throws before its later reads.
  if (!full) takesAll = true;
  // The second round drops what is needed only along with an optional input.
  const required = missed(missed([...read])).filter(
    (name) => !written.chained.includes(name) || later.needed.includes(name),
  );
  const spread = later.needed.filter(
    (name) => takesAll && full && !(name in full) && tryWith(() => true, { [name]: true })?.[name] === true,
  );
  return { read: [...read, ...spread], required: [...required, ...spread], takesAll };
}

/** The keys of what an `output` or a `context` gives, as far as they show without real values. */
export function probeKeys(written: unknown, given: Data = {}): string[] {
  const args = { context: anything(), event: anything(), input: anything(), self: anything(), spawn: anything() };
  const value = typeof written === 'function' ? orNothing(() => written({ ...args, ...given })) : written;
  return isRecord(value) ? Object.keys(value) : [];
}

const isGap = (value: unknown): boolean =>
  value === undefined || Number.isNaN(value) || (typeof value === 'string' && value.includes('undefined'));
