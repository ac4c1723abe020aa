import type { Data } from '../../core/kernel/task.ts';
import { isRecord } from '../../core/values/plain-data.ts';

/** The way to a value in a stimulus, such as `['data', 'range']`. */
export type Field = readonly string[];

export interface Read {
  /** The type of the event that was read. It is an earlier one, if the machine has stored a part of it. */
  readonly type: string;
  readonly field: Field;
  readonly isByGuard: boolean;
}

const DEEPEST_FIELD = 5;

export const isIndex = (key: string | undefined): boolean => /^\d+$/.test(key ?? '');
const isWithin = (inner: Field, outer: Field): boolean => outer.every((key, index) => inner[index] === key);
/** A list stays a field beside its items: code that takes a list as well as text may have been written for text. */
const hasFields = (outer: Field, fields: readonly Field[]): boolean =>
  fields.some((inner) => inner.length > outer.length && !isIndex(inner[outer.length]) && isWithin(inner, outer));
const innermost = (fields: readonly Field[]): Field[] => fields.filter((field) => !hasFields(field, fields));

export const valueAt = (whole: unknown, field: Field): unknown =>
  field.reduce((value, key) => (typeof value === 'object' ? (value as Data | null)?.[key] : undefined), whole);

export function withValue<Whole>(whole: Whole, [key, ...rest]: Field, value: unknown): Whole {
  if (key === undefined) return value as Whole;
  const part = withValue(valueAt(whole, [key]), rest, value);
  return (isIndex(key) ? [part] : { ...(isRecord(whole) && whole), [key]: part }) as Whole;
}

/** What a value holds within its tables, under names with dots. */
export const leavesOf = (value: unknown, name: string, depth = 0): [string, unknown][] =>
  isRecord(value) && depth < DEEPEST_FIELD
    ? Object.entries(value).flatMap(([key, part]) => leavesOf(part, `${name}.${key}`, depth + 1))
    : [[name, value]];

/** Whether each list on the way to a field is there. */
export const hasListsFor = (whole: unknown, field: Field): boolean =>
  field.every((key, index) => !isIndex(key) || Array.isArray(valueAt(whole, field.slice(0, index))));

/** The fields that a machine has been seen to read, for each type of event. Of a list, the first item stands for all. */
export class KnownFields {
  /** Set when a field of an earlier event turns out to matter, which the steps so far have therefore left out. */
  isStale = false;
  readonly #fields = new Map<string, Map<string, Field>>();
  readonly #stored = new Set<string>();

  /** Learns from what one step has read, and gives the fields of that step's event that matter to it. */
  learn(type: string, reads: readonly Read[]): Field[] {
    const own = new Map<string, Field>();
    for (const { type: owner, field, isByGuard } of reads) {
      if (field.length > DEEPEST_FIELD || field.some((key) => isIndex(key) && key !== '0')) continue;
      const known = this.#fields.get(owner) ?? new Map();
      this.isStale ||= owner !== type && !known.has(String(field));
      this.#fields.set(owner, known.set(String(field), field));
      if (!isByGuard || owner !== type) this.#stored.add(`${owner} ${field}`);
      if (owner === type) own.set(String(field), field);
    }
    // What is read whole may be stored, and read in parts later.
    const wholes = innermost([...own.values()]);
    return innermost(this.#of(type)).filter((field) => wholes.some((whole) => isWithin(field, whole)));
  }

  mayBeStored(type: string, field: Field): boolean {
    return this.#stored.has(`${type} ${field}`);
  }

  isTable(type: string, field: Field): boolean {
    return hasFields(field, this.#of(type));
  }

  #of(type: string): Field[] {
    return [...(this.#fields.get(type)?.values() ?? [])];
  }
}
