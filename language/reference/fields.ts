import type { z } from 'zod';
import { type DeviceKind, specPortsOf } from '../../core/contracts/define-device.ts';
import { mapValues, orNothing } from '../../core/values/plain-data.ts';
import { isRequired, type Ports } from '../../core/values/ports.ts';
import { kindOf } from '../../core/values/quantities.ts';
import { definitionOf } from '../../core/values/schema-definition.ts';
import { placeNamesIn } from '../../core/values/spot.ts';
import { errorsSchema } from '../../core/world/hidden-errors.ts';

/** A port, or a key of a file, in words. */
export interface Field {
  readonly name: string;
  readonly type: string;
  readonly required: boolean;
  /** As it was declared: a quantity keeps its unit. */
  readonly default?: unknown;
  readonly description: string;
}

const WORDS: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'number',
  boolean: 'true or false',
  object: 'mapping',
  tuple: 'list',
};

export function describeFields(ports: Ports): Field[] {
  return Object.entries(ports).map(([name, port]) => {
    const layers = layersOf(port);
    const usual = layers.map((layer) => definitionOf(layer).defaultValue).find((value) => value !== undefined);
    const description = layers.map((layer) => layer.description).find(Boolean) ?? '';
    return { name, type: typeOf(port), required: isRequired(port), default: usual, description };
  });
}

/** A kind of device in words, with the sample that it has under its usual spec. */
export function describeKind(kind: DeviceKind) {
  const { name, summary, command, verb, fromService } = kind;
  const { kind: _, ...keys } = specPortsOf(kind);
  const usual = mapValues(keys, (port) => port.safeParse(undefined).data);
  const hasUsual = Object.values(keys).every((port) => !isRequired(port));
  // Its fields may depend on a key that has no default.
  const sample = orNothing(() => describeFields(kind.sampleOf(hasUsual ? usual : {}))) ?? [];
  const commands = command ? describeFields(definitionOf(command).shape ?? { [verb]: command }) : [];
  return {
    name,
    summary,
    spec: describeAllFields({ ...keys, ...(kind.errors && { errors: errorsSchema(kind.errors) }) }),
    sample,
    command: commands,
    verb: command && verb,
    fromService,
  };
}

/** The fields of a file's schema and of all the mappings within it, each named by its path. */
export function describeAllFields(shape: Ports, prefix = ''): Field[] {
  return describeFields(shape).flatMap((field) => [
    { ...field, name: prefix + field.name },
    ...nestedFields(shape[field.name] as Ports[string], prefix + field.name),
  ]);
}

function nestedFields(schema: Ports[string], path: string): Field[] {
  const { shape, element, valueType } = definitionOf(layersOf(schema).at(-1) ?? schema);
  if (element) return nestedFields(element, `${path}[]`);
  if (valueType) return nestedFields(valueType, `${path}.*`);
  return shape ? describeAllFields(shape, `${path}.`) : [];
}

/** A schema, and each one that it wraps. */
function layersOf(schema: Ports[string]): Ports[string][] {
  const definition = definitionOf(schema);
  const inner = definition.innerType ?? definition.in;
  return inner ? [schema, ...layersOf(inner)] : [schema];
}

function typeOf(port: Ports[string]): string {
  const quantity = kindOf(port as z.ZodType);
  if (quantity) return quantity;
  if (placeNamesIn(port, 'anywhere').length > 0) return 'place';
  const definition = definitionOf(layersOf(port).at(-1) ?? port);
  const { type, format, element, valueType, options, entries, values } = definition;
  const choices = values ?? (entries && Object.values(entries));
  if (choices) return choices.map((choice) => `\`${choice}\``).join(' or ');
  if (options) return [...new Set(options.map(typeOf))].join(' or ');
  if (element) return `list of ${typeOf(element)}`;
  if (valueType) return `${typeOf(valueType)}, by name`;
  return format === 'safeint' ? 'whole number' : (WORDS[type] ?? 'any');
}
