import { z } from 'zod';
import { isRecord, mapValues } from '../../core/values/plain-data.ts';

/** A JSON Schema, of draft 7. */
export type Schema = Readonly<Record<string, unknown>>;

export const TEXT = { type: 'string' };
export const BLANK = { type: 'null' };
/** Every file's schema defines it, as `reference`. */
export const REFERENCE = { type: 'string', pattern: '\\$', description: 'A param, a key or an expression.' };

export const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
export const anyOf = (...options: Schema[]): Schema => ({ anyOf: options });
export const oneOrList = (item: Schema): Schema => anyOf(item, { type: 'array', items: item });
export const byName = (value: Schema): Schema => ({ type: 'object', additionalProperties: value });
export const mapping = (properties: Schema, more: Schema = {}): Schema => ({
  type: 'object',
  properties,
  additionalProperties: false,
  ...more,
});
/** Offers these names, and takes any other. */
export const offering = (names: Iterable<string>): Schema => anyOf({ type: 'string', examples: [...names] });

/** Draft 7 ignores whatever stands beside a `$ref`, so the schema goes one level down. */
export const explained = (description: string | undefined, schema: Schema): Schema => ({
  description,
  ...anyOf(schema),
});

/** Gives the schema of each key its sentence. */
export function described(sentences: Readonly<Record<string, string>>, schemas: Record<string, Schema>): Schema {
  return mapValues(schemas, (schema, key) => explained(sentences[key], schema));
}

/** What a file may hold for a zod schema. Any value within may also be written as `$name`. */
export function converted(schema: z.ZodType): Schema {
  const { $schema, ...body } = z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
  return withReferences(body);
}

function withReferences(schema: Schema): Schema {
  const within = (inner: unknown): unknown => (isRecord(inner) ? orReference(withReferences(inner)) : inner);
  const entries = Object.entries(schema).map(([key, value]) => {
    if (key === 'properties') return [key, mapValues(value as Schema, within)];
    if (key === 'items' || key === 'additionalProperties') return [key, within(value)];
    // A reference would suit every option, which `oneOf` forbids.
    return key === 'anyOf' || key === 'oneOf' ? ['anyOf', (value as Schema[]).map(withReferences)] : [key, value];
  });
  return Object.fromEntries(entries);
}

export function orReference({ description, default: usual, ...schema }: Schema): Schema {
  return { description, default: usual, ...(takesAnyText(schema) ? schema : anyOf(schema, ref('reference'))) };
}

function takesAnyText(schema: Schema): boolean {
  if ('enum' in schema || 'const' in schema) return false;
  return [schema.type].flat().includes('string') || ((schema.anyOf as Schema[]) ?? []).some(takesAnyText);
}
