import type { z } from 'zod';
import { refuseBlank } from '../core/files/blanks.ts';
import { Datum } from '../core/files/datum.ts';
import { fieldsOf } from '../core/files/fields.ts';
import type { Problems } from '../core/files/problem.ts';
import { matchName, suggest } from '../core/values/names.ts';
import { isRecord } from '../core/values/plain-data.ts';
import { explain, parsePort, show } from '../core/values/ports.ts';
import { kindOf } from '../core/values/quantities.ts';
import { type Definition, definitionOf } from '../core/values/schema-definition.ts';
import type { Kind } from '../core/values/units.ts';
import { UNSETTLED } from '../trees/expression/compile.ts';

/** Hears of each quantity as it is written, and of the keys that lead to it. */
export type Inspect = (kind: Kind, datum: Datum, keys: readonly string[]) => void;

/** Checks a part of a file against a schema. Reports each mistake at its own place, and then returns nothing. */
export function readBySchema<Value>(
  schema: z.ZodType<Value>,
  written: Datum,
  problems: Problems,
  inspect?: Inspect,
): Value | undefined {
  const datum = conform(schema, written, { problems, inspect }, []);
  // A file is read once, which is quicker than compiling a parser for it.
  const parsed = schema.safeParse(datum.value, { jitless: true });
  for (const issue of parsed.error?.issues ?? []) {
    const { value, place, keyPlace } = datum.at(...issue.path);
    const key = String(issue.path.findLast((step) => typeof step === 'string') ?? '');
    const parent = datum.at(...issue.path.slice(0, -1));
    if (value === UNSETTLED || (value === undefined && written.at(...issue.path).value === null)) continue;
    if (value === undefined && issue.code !== 'custom' && key) {
      problems.error(parent.keyPlace, `"${key}" is missing. ${key === 'version' ? 'Add "version: 1".' : 'Add it.'}`);
    } else if (key === 'version' && issue.path.length === 1) {
      problems.error(place, 'This release reads version 1 of the format. Write "version: 1", or update Marsupial.');
    } else {
      const choices = 'options' in issue && Array.isArray(issue.options) ? issue.options.map(String) : undefined;
      const text = typeof value === 'string' ? value : show(value);
      const why = choices ? suggest(text, choices) : explain(issue, datum.value, { withPath: false });
      problems.error(isRecord(value) ? keyPlace : place, key ? `Bad "${key}". ${why}` : why);
    }
  }
  return parsed.data;
}

/** Gives keys and choices their proper spelling, and reports unknown keys and blanks. */
function conform(
  schema: z.ZodType,
  datum: Datum,
  reading: { readonly problems: Problems; readonly inspect: Inspect | undefined },
  keys: readonly string[],
): Datum {
  const { problems, inspect } = reading;
  const definition = definitionOf(schema);
  const { shape, element, valueType, options } = definition;
  const { value, place, keyPlace } = datum;
  const kind = inspect && [schema, ...(options ?? [])].map(kindOf).find(Boolean);
  if (kind) inspect?.(kind, datum, keys);
  const inner = definition.innerType ?? definition.in ?? (options && optionFor(definition, datum));
  if (inner) return conform(inner, datum, kind && !isRecord(value) ? { problems, inspect: undefined } : reading, keys);

  if (element && Array.isArray(value))
    return Datum.of(
      datum.items().map((item) => conform(element, item, reading, keys)),
      place,
      keyPlace,
    );
  if (isRecord(value) && (shape || valueType)) {
    const entries = shape ? Object.entries(fieldsOf(datum, Object.keys(shape), problems)) : datum.entries();
    const parts = entries.flatMap(([key, part]) => {
      const own = (shape?.[key] ?? valueType) as z.ZodType;
      if (part && !(shape && part.isEmpty)) return [[key, conform(own, part, reading, [...keys, key])] as const];
      if (!isEmptyByDefault(own)) refuseBlank(key, part, problems);
      return [];
    });
    return Datum.of(new Map(parts), place, keyPlace);
  }
  const isPlain = ['string', 'number', 'boolean', 'enum', 'literal'].includes(definition.type);
  const parsed = isPlain ? parsePort(schema, value) : undefined;
  return parsed?.ok ? new Datum(parsed.value, place, undefined, keyPlace) : datum;
}

/** A blank list, as when all of its items are commented out, is read as what it is. */
function isEmptyByDefault(schema: z.ZodType): boolean {
  const { innerType, type } = definitionOf(schema);
  const isCollection = ['array', 'record'].includes(innerType ? definitionOf(innerType).type : type);
  const usual = isCollection ? schema.safeParse(undefined).data : undefined;
  return usual !== undefined && Object.keys(usual as object).length === 0;
}

/** The one of a union's schemas that a mapping is meant to be, if that is clear. */
function optionFor({ options = [], discriminator }: Definition, datum: Datum): z.ZodType | undefined {
  if (!isRecord(datum.value)) return undefined;
  const tag = discriminator && datum.entries().find(([key]) => matchName(key, [discriminator]))?.[1].value;
  const fitting = options.filter((option) => {
    const { shape } = definitionOf(option);
    return shape && (!discriminator || parsePort(shape[discriminator] as z.ZodType, tag).ok);
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}
