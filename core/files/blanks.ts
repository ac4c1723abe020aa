import type { Datum } from './datum.ts';
import type { Problems } from './problem.ts';

/** Blank, these mean the same to every reader. */
const HARMLESS = ['name', 'summary', 'params', 'use'];

/** A key with nothing after it is a value that was forgotten. Read as "none" or as the default, it would go unnoticed. */
export function refuseBlank(key: string, part: Datum | undefined, problems: Problems): void {
  if (part?.value === null && !HARMLESS.includes(key))
    problems.error(part.keyPlace, `"${key}" is blank. Give it a value, or remove the key.`);
}

/** The same for some of the keys that `fieldsOf` has found. */
export function refuseBlanks<Key extends string>(
  fields: Partial<Record<Key, Datum>>,
  keys: readonly Key[],
  problems: Problems,
): void {
  for (const key of keys) refuseBlank(key, fields[key], problems);
}
