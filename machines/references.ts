import type { Data } from '../core/kernel/task.ts';
import { isRecord, mapValues } from '../core/values/plain-data.ts';

const REFERENCE = /^\$([\p{L}_][\p{L}\p{N}_-]*)$/u;

/** A copy of `value` in which each `$name` is the context's value of that name. */
export function fillIn(value: unknown, context: Data): unknown {
  if (Array.isArray(value)) return value.map((item) => fillIn(item, context));
  if (isRecord(value)) return mapValues(value, (item) => fillIn(item, context));
  const [name] = referencesIn(value);
  return name === undefined ? value : context[name];
}

/** The names of every `$name` in `value`. */
export function referencesIn(value: unknown): string[] {
  if (Array.isArray(value) || isRecord(value)) return Object.values(value).flatMap(referencesIn);
  const name = typeof value === 'string' ? REFERENCE.exec(value)?.[1] : undefined;
  return name === undefined ? [] : [name];
}
