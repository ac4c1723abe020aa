import { matchName, suggest } from '../values/names.ts';
import { isRecord } from '../values/plain-data.ts';
import { show } from '../values/ports.ts';
import type { Datum } from './datum.ts';
import type { Problems } from './problem.ts';

/** The values of a mapping under the proper spelling of their keys. Any other key is reported as an unknown `what`. */
export function fieldsOf<Key extends string>(
  datum: Datum,
  keys: readonly Key[],
  problems: Problems,
  what = 'key',
): Partial<Record<Key, Datum>> {
  const fields: Partial<Record<Key, Datum>> = Object.create(null);
  for (const [written, part] of mappingOf(datum, problems)) {
    const key = matchName(written, keys) as Key | undefined;
    if (key === undefined) problems.error(part.keyPlace, `Unknown ${what} "${written}". ${helpWithKey(written, keys)}`);
    else if (fields[key]) problems.error(part.keyPlace, `"${key}" is given twice. Remove one.`);
    else fields[key] = part;
  }
  return fields;
}

export const helpWithKey = (written: string, keys: Iterable<string>): string =>
  /\S:\S/.test(written) ? 'Put a space after the colon.' : suggest(written, keys);

/** One value of a mapping, however its key is spelt. A blank is none. */
export const partOf = (datum: Datum, name: string): Datum | undefined =>
  datum.entries().find(([key, part]) => matchName(key, [name]) && !part.isEmpty)?.[1];

/** The entries of a mapping. A blank has none, and anything else is reported. */
export function mappingOf(datum: Datum | undefined, problems: Problems): [string, Datum][] {
  if (datum && !datum.isEmpty && !isRecord(datum.value))
    problems.error(datum.place, `Expected keys with values, not ${show(datum.value)}. Write them as "key: value".`);
  return datum?.entries() ?? [];
}

/** The items of a list. One value stands for a list of one, and a blank for none. */
export function listOf(datum: Datum | undefined): Datum[] {
  if (!datum || datum.isEmpty) return [];
  return Array.isArray(datum.value) ? datum.items() : [datum];
}

/** Text, or a number as text. Anything else is reported. */
export function textOf(datum: Datum | undefined, what: string, problems: Problems): string | undefined {
  if (!datum) return undefined;
  const { value } = datum;
  if (typeof value === 'string' || typeof value === 'number') return String(value).trim();
  problems.error(
    datum.place,
    `Expected ${what}, ${datum.isEmpty ? 'but it is blank' : `not ${show(value)}`}. Write text.`,
  );
  return undefined;
}

/** Reports a file that is from a later release, or does not say which version of its format it is in. */
export function checkVersion(file: Datum, version: Datum | undefined, problems: Problems): void {
  const number = typeof version?.value === 'object' ? Number.NaN : Number(version?.value);
  if (!version) problems.error(file.place, 'The version of the format is missing. Add "version: 1".');
  else if (number !== 1) {
    const fix = number > 1 ? 'Update Marsupial' : 'Write "version: 1"';
    problems.error(version.place, `This release reads version 1 of the format, not ${show(version.value)}. ${fix}.`);
  }
}

/** The keys of these tables, for `fieldsOf`. */
export const keysOf = <Key extends string>(...tables: Readonly<Record<Key, unknown>>[]): Key[] =>
  tables.flatMap((table) => Object.keys(table) as Key[]);
