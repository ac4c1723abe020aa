import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { WRITTEN_AT } from '../../core/files/datum.ts';

/** Drops the keys that have no value, and notes where `builder` was called, so that a mistake is reported there. */
export function written<Built>(data: object, builder: (...args: never) => unknown): Built {
  const trace = { stack: '' };
  Error.captureStackTrace(trace, builder);
  const [, url, line, column] = /^\s+at (?:.*? \()?(.+):(\d+):(\d+)\)?$/m.exec(trace.stack) ?? [];
  const given = Object.fromEntries(Object.entries(data).filter(([, value]) => value !== undefined));
  if (url === undefined) return given as Built;
  const file = relative('.', url.startsWith('file:') ? fileURLToPath(url) : url);
  const value = { file, line: Number(line), column: Number(column) };
  return Object.defineProperty(given, WRITTEN_AT, { value }) as Built;
}
