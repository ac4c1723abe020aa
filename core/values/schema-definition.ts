import type { z } from 'zod';
import type { Kind } from './units.ts';

/** The parts of zod's own definition of a schema that are read anywhere. */
export interface Definition {
  readonly type: string;
  readonly format?: string;
  readonly defaultValue?: unknown;
  readonly innerType?: z.ZodType;
  readonly in?: z.ZodType;
  readonly element?: z.ZodType;
  readonly items?: readonly z.ZodType[];
  readonly catchall?: z.ZodType;
  readonly valueType?: z.ZodType;
  readonly options?: readonly z.ZodType[];
  readonly discriminator?: string;
  readonly entries?: object;
  readonly values?: readonly unknown[];
  readonly shape?: Readonly<Record<string, z.ZodType>>;
  /** Set on the schemas of quantities. */
  readonly quantity?: Kind;
}

export const definitionOf = (schema: Pick<z.core.$ZodType, '_zod'>): Definition => schema._zod.def;

/** The definition of what a schema takes, seen through `optional` and `default`. */
export function innermostOf(schema: Pick<z.core.$ZodType, '_zod'>): Definition {
  const definition = definitionOf(schema);
  return definition.innerType ? innermostOf(definition.innerType) : definition;
}

export const isText = (schema: Pick<z.core.$ZodType, '_zod'>): boolean =>
  ['string', 'enum'].includes(innermostOf(schema).type);
