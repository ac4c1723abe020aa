import { runInThisContext } from 'node:vm';
import { createRandom, type Random } from '../../core/kernel/random.ts';

/** The date at which every path starts, in milliseconds. */
const EPOCH = Date.UTC(2030, 0, 1);
/** Under Jest, a machine that a test imports has other globals than one that is loaded from its file. */
const REALMS: (typeof globalThis)[] = [...new Set([globalThis, runInThisContext('globalThis')])];

/**
 * Makes a function that does some work in which the date follows `now`, in seconds, and chance follows `seed`.
 * A machine that stores `Date.now()` or a random id then does the same each time that a path is taken.
 */
export function repeatable(now: () => number, seed: number): <Result>(work: () => Result) => Result {
  let source: Random | undefined;
  const random = (): number => {
    source ??= createRandom(seed);
    return source.uniform();
  };
  const date = (): number => EPOCH + Math.round(now() * 1000);
  const randomUUID = (): string =>
    'xxxxxxxx-xxxx-4xxx-8xxx-xxxxxxxxxxxx'.replaceAll('x', () => Math.floor(random() * 16).toString(16));
  const virtualDate: ProxyHandler<DateConstructor> = {
    construct: (real, args) => Reflect.construct(real, args.length > 0 ? args : [date()]),
    get: (real, key) => (key === 'now' ? date : Reflect.get(real, key)),
  };
  const replacements = REALMS.flatMap((realm): [object, string, unknown][] => [
    [realm, 'Date', new Proxy(realm.Date, virtualDate)],
    [realm.performance, 'now', () => now() * 1000],
    [realm.Math, 'random', random],
    [realm.crypto, 'randomUUID', randomUUID],
  ]);
  return (work) => {
    const originals = replacements.map(([owner, key]) => Reflect.get(owner, key));
    for (const [owner, key, value] of replacements) Reflect.set(owner, key, value);
    try {
      return work();
    } finally {
      for (const [index, [owner, key]] of replacements.entries()) Reflect.set(owner, key, originals[index]);
    }
  };
}
