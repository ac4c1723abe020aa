import { z } from 'zod';
import { matchName, suggest } from '../../core/values/names.ts';
import { type Ports, parsePort } from '../../core/values/ports.ts';
import * as quantities from '../../core/values/quantities.ts';
import { spot } from '../../core/values/spot.ts';
import type { PortDeclaration } from '../../protocols/program-lines.ts';

const { kindOf: _, ...measures } = quantities;

const TYPES: Ports = {
  number: z.number(),
  integer: z.int(),
  boolean: z.boolean(),
  text: z.string(),
  list: z.array(z.unknown()),
  object: z.record(z.string(), z.unknown()),
  spot,
  ...measures,
};

/** The schemas of the ports that a program declares. Throws if one makes no sense. */
export const portsOf = (owner: string, declared: Readonly<Record<string, PortDeclaration>>): Ports =>
  Object.fromEntries(Object.entries(declared).map(([name, port]) => [name, portOf(`${owner}'s "${name}"`, port)]));

export const isSpot = ({ type = '' }: PortDeclaration): boolean => matchName(type, ['spot']) !== undefined;

function portOf(what: string, { type = '', choices, default: usual, optional, summary }: PortDeclaration): z.ZodType {
  const plain = choices ? z.enum(choices) : (TYPES[matchName(type, Object.keys(TYPES)) ?? ''] as z.ZodType | undefined);
  if (!plain) throw new TypeError(`${what} has the unknown type "${type}". ${suggest(type, Object.keys(TYPES))}`);
  const parsed = usual === undefined || usual === null ? undefined : parsePort(plain, usual);
  if (parsed && !parsed.ok) throw new TypeError(`${what} has a bad default. ${parsed.why}`);
  const written = parsed && plain.safeParse(usual).success ? usual : parsed?.value;
  const port = parsed ? z.prefault(plain, written) : optional || usual === null ? plain.optional() : plain;
  return summary === undefined ? port : port.describe(summary);
}
