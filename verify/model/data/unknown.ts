import { isRecord, mapValues } from '../../../core/values/plain-data.ts';
import type { Ports } from '../../../core/values/ports.ts';

/**
 * Stands for any value that the world supplies. It is text, so that it passes wherever plain data does. One that stands
 * for a widened variable goes on with that variable's name and, if it is a number, with the least that it can be.
 */
export const UNKNOWN = '\u{FFFC}unknown';
const [SOURCE, AT_LEAST] = ['\u{FFF9}', '\u{FFFA}'];

/** Deeper data is taken to hold itself. */
const DEEPEST = 1500;

export const isContainer = (value: unknown): value is object => Array.isArray(value) || isRecord(value);

/** Why a skill failed is not known either. */
export const isUnknown = (value: unknown): boolean =>
  (typeof value === 'string' && value.startsWith(UNKNOWN)) || value instanceof Error;

/** The unknown values in `value`, at any depth. */
export function unknownsIn(value: unknown, found: string[] = [], depth = 0): string[] {
  if (isUnknown(value)) found.push(typeof value === 'string' ? value : UNKNOWN);
  else if (isContainer(value) && depth <= DEEPEST)
    for (const item of Object.values(value)) unknownsIn(item, found, depth + 1);
  return found;
}

export const hasUnknown = (value: unknown): boolean => unknownsIn(value).length > 0;

export const unknownOf = (variables: readonly string[], least?: number): string =>
  [UNKNOWN, ...variables].join(SOURCE) + (least === undefined ? '' : AT_LEAST + least);

/** The widened variables that these unknown values come from. */
export const sourcesOf = (unknowns: readonly string[]): string[] =>
  [...new Set(unknowns.flatMap((unknown) => unknown.split(AT_LEAST)[0]?.split(SOURCE).slice(1) ?? []))].sort();

/** What is worked out from these unknown values. */
export const derivedFrom = (unknowns: readonly string[]): string => unknownOf(sourcesOf(unknowns));

/** If they are all one counter that has grown large, the least that it can be. */
export function leastOf(unknowns: readonly string[]): number | undefined {
  const least = unknowns.every((unknown) => unknown === unknowns[0]) ? unknowns[0]?.split(AT_LEAST)[1] : undefined;
  return least === undefined ? undefined : Number(least);
}

/** Text with each unknown value in it spelt for people. */
export const withoutUnknowns = (text: string): string => text.replace(new RegExp(`${UNKNOWN}[^"\\\\]*`, 'g'), '(any)');

/** Text that is equal only for equal data. `ofOther` gives that of an object which is not plain data. */
export function keyOf(value: unknown, ofOther: (object: object) => string = () => '?', depth = 0): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Error) return '?';
  if (value === null || (typeof value !== 'object' && typeof value !== 'function')) return String(value);
  const inner = (item: unknown): string => keyOf(item, ofOther, depth + 1);
  if (depth > DEEPEST) return ofOther(value);
  if (Array.isArray(value)) return `[${value.map(inner)}]`;
  if (value instanceof Set || value instanceof Map) return `<${[...value].map(inner)}>`;
  if (!isRecord(value)) return ofOther(value);
  return `{${Object.entries(value).map(([key, item]) => `${JSON.stringify(key)}:${inner(item)}`)}}`;
}

/** Ports that let unknown values through, and check all others as before. */
export function lettingUnknownsPass(ports: Ports): Ports {
  const lenient = (port: Ports[string]) => ({
    safeParse: (data: unknown) => (hasUnknown(data) ? { success: true, data } : port.safeParse(data)),
  });
  return mapValues(ports, (port) => lenient(port) as never);
}
