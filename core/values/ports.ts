import { z } from 'zod';
import { withoutSecrets } from '../files/secrets.ts';
import { matchName, suggest } from './names.ts';
import { orNothing } from './plain-data.ts';

/** Named, typed values that a task or a node takes or gives. */
export type Ports = Readonly<Record<string, z.ZodType | Omit<z.ZodType, 'default'>>>;
export type NoPorts = Record<never, never>;
/** What the owner of the ports sees: defaults filled in, quantities in SI units. */
export type Values<Shape extends Ports> = z.output<z.ZodObject<Shape>>;
/** What a caller may write. */
export type Written<Shape extends Ports> = z.input<z.ZodObject<Shape>>;

export type Parsed<Value> = { readonly ok: true; readonly value: Value } | { readonly ok: false; readonly why: string };

export const portOf = (ports: Ports | undefined, name: string): Ports[string] | undefined =>
  ports && Object.hasOwn(ports, name) ? ports[name] : undefined;

/** By its shape, since a declaration may come from plain JavaScript, or with another copy of zod. */
export const isSchema = (value: unknown): value is Ports[string] =>
  typeof (value as Ports[string] | undefined)?.safeParse === 'function';

export const isRequired = (port: Ports[string]): boolean => !port.safeParse(undefined).success;

/**
 * Checks a value against its port. XML attributes and flags are all text, so text that the port refuses is tried
 * again as what it spells: a number, a truth value, a choice in another letter case, JSON, or a list split at `;`.
 */
export function parsePort(port: Ports[string], value: unknown): Parsed<unknown> {
  const direct = port.safeParse(value);
  if (direct.success) return { ok: true, value: direct.data };
  for (const reading of readings(value, direct.error.issues)) {
    const converted = port.safeParse(reading);
    if (converted.success) return { ok: true, value: converted.data };
  }
  if (value === undefined) return { ok: false, why: 'It needs a value.' };
  return { ok: false, why: direct.error.issues.map((issue) => explain(issue, value)).join(' ') };
}

/** Checks all of a task's inputs or outputs, and throws on the first that is wrong. */
export function parsePorts(ports: Ports, given: object, role: 'input' | 'output' | 'spec'): Record<string, unknown> {
  for (const name of Object.keys(given)) {
    if (!Object.hasOwn(ports, name))
      throw new Error(`there is no ${role} "${name}". ${suggest(name, Object.keys(ports))}`);
  }
  const values: Record<string, unknown> = {};
  for (const [name, port] of Object.entries(ports)) {
    const parsed = parsePort(port, Reflect.get(given, name));
    if (!parsed.ok) throw new Error(`bad ${role} "${name}". ${parsed.why}`);
    if (parsed.value !== undefined) values[name] = parsed.value;
  }
  return values;
}

function readings(value: unknown, issues: readonly z.core.$ZodIssue[]): unknown[] {
  if (typeof value === 'number') return value === 0 || value === 1 ? [value === 1, String(value)] : [String(value)];
  if (typeof value !== 'string') return [];
  const choices = issues.flatMap((issue) => (issue.code === 'invalid_value' ? issue.values.map(String) : []));
  const items = value === '' ? [] : value.split(';');
  const truth = new Map([
    ['1', true],
    ['0', false],
    ['yes', true],
    ['no', false],
    ['on', true],
    ['off', false],
  ]);
  return [
    spelled(value),
    truth.get(value.trim().toLowerCase()),
    matchName(value, choices),
    items,
    items.map(spelled),
  ].filter((reading) => reading !== undefined);
}

/** The number, truth value or JSON that a text spells, or else the text. */
export function spelled(text: string): unknown {
  const trimmed = text.trim();
  if (/^(true|false)$/i.test(trimmed)) return trimmed.toLowerCase() === 'true';
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(trimmed)) return Number(trimmed);
  try {
    return /^(json:|[[{])/.test(trimmed) ? JSON.parse(trimmed.replace(/^json:/, '')) : text;
  } catch {
    return text;
  }
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: 'text',
  int: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'keys with values',
  record: 'keys with values',
};

/** One of zod's complaints about `root`, as a sentence. */
export function explain(issue: z.core.$ZodIssue, root: unknown, { withPath = true } = {}): string {
  const value = issue.path.reduce<unknown>((parent, key) => (parent as Record<PropertyKey, unknown>)?.[key], root);
  const where = withPath && issue.path.length > 0 ? `${issue.path.join('.')}: ` : '';
  if (issue.code === 'invalid_type') {
    const wanted = TYPE_WORDS[issue.expected] ?? issue.expected;
    return `${where}Expected ${wanted}, ${value === undefined || value === null ? 'but it is empty' : `not ${show(value)}`}.`;
  }
  if (issue.code === 'invalid_value') {
    const written = typeof value === 'string' ? value : show(value);
    return `${where}${show(value)} is not a choice here. ${suggest(written, issue.values.map(String))}`;
  }
  return `${where}${issue.message.replace(/([^.?])$/, '$1.')}`;
}

const LONGEST_SHOWN = 60;

/**
 * A value as a message quotes it: in JSON, shortened, and without passwords.
 *
 * @example
 * throw new Error(`${show(reply)} is not a bay`);
 */
export function show(value: unknown): string {
  const text =
    typeof value === 'object' || typeof value === 'string'
      ? withoutSecrets(orNothing(() => JSON.stringify(value)) ?? 'an object')
      : String(value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
}

/** Ports of these names that take any value, or none. */
export const anyPorts = (names: Iterable<string>): Record<string, z.ZodType> =>
  Object.fromEntries([...names].map((name) => [name, z.unknown()]));

/** A port that takes any value, but needs one. */
export const requiredPort: z.ZodType = z.unknown().refine((value) => value !== undefined);
