import { z } from 'zod';
import { isRecord } from '../../core/plain-data.ts';
import { isRequired, type Ports } from '../../core/ports.ts';
import { robotModelSchema } from '../../core/robot-model.ts';
import { worldSchema } from '../../sim/world.ts';
import { BUILT_IN_DECORATORS, BUILT_IN_LEAVES } from '../../trees/nodes/built-in.ts';
import { isCompanion, isNode, type Library, type Part } from '../library.ts';
import { poseSchema } from '../plan-robot.ts';
import { MISSION_KEYS, ROBOT_KEYS, settingsSchema } from '../settings.ts';
import { shipped } from '../shipped.ts';
import { BUILT_IN_NODES, describePart, portsOf } from './catalogue.ts';
import { NODE_KEYS } from './syntax.ts';

type Schema = Readonly<Record<string, unknown>>;

const DRAFT = 'http://json-schema.org/draft-07/schema#';
const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const anyOf = (...options: Schema[]): Schema => ({ anyOf: options });
const oneOrList = (item: Schema): Schema => anyOf(item, { type: 'array', items: item });
const byName = (value: Schema): Schema => ({ type: 'object', additionalProperties: value });
const mapping = (properties: Schema, more: Schema = {}): Schema => ({
  type: 'object',
  properties,
  additionalProperties: false,
  ...more,
});
/** Offers these names, and takes any other. */
const offering = (names: Iterable<string>): Schema => anyOf({ type: 'string', examples: [...names] });

const [TEXT, NODE, BLANK] = [{ type: 'string' }, ref('node'), { type: 'null' }];
const REFERENCE = { type: 'string', pattern: '\\$', description: 'A param, a key or an expression.' };
const CONDITION = anyOf(
  { type: ['string', 'boolean'] },
  mapping({ enter: TEXT, leave: TEXT }, { required: ['enter', 'leave'] }),
);

/** The JSON Schema of each kind of file that is only data. */
export const FILE_SCHEMAS = {
  world: (): Schema => fileSchema('Marsupial world', converted(worldSchema)),
  model: (): Schema => fileSchema('Marsupial robot model', converted(robotModelSchema)),
};

const fileSchema = (title: string, body: Schema, definitions: Schema = {}): Schema => ({
  $schema: DRAFT,
  title,
  ...body,
  definitions: { reference: REFERENCE, ...definitions },
});

/** The JSON Schema of a mission, or of a file of subtrees, that can name what `library` holds. */
export function missionSchema(library: Library): Schema {
  const parts = [...library.parts.values()];
  const companions = (kind: string): Schema =>
    oneOrList(
      leafSchema(
        parts.filter((part) => isCompanion(part) && part.kind === kind),
        kind,
      ),
    );
  const site = (kind: 'world' | 'model', schema: z.ZodType): Schema =>
    anyOf(offering(shipped(kind).keys()), converted(schema));
  const robot = described(ROBOT_KEYS, {
    model: ref('model'),
    start: anyOf(TEXT, converted(poseSchema)),
    services: ref('services'),
    filters: ref('filters'),
    do: NODE,
  });
  const top = described(MISSION_KEYS, {
    version: { const: 1 },
    params: { type: 'object' },
    use: oneOrList(TEXT),
    include: oneOrList(TEXT),
    world: site('world', worldSchema.partial({ version: true })),
    places: anyOf(TEXT, converted(worldSchema.shape.places)),
    subtrees: byName(NODE),
    robots: byName(mapping(robot)),
  });
  const body = mapping(
    { ...top, ...(converted(settingsSchema).properties as Schema), ...robot, outputs: oneOrList(TEXT) },
    { required: ['version'] },
  );
  return fileSchema('Marsupial mission', body, {
    node: nodeSchema(parts.filter((part) => !isCompanion(part))),
    model: site('model', z.strictObject(robotModelSchema.shape).partial({ version: true, name: true })),
    services: companions('service'),
    filters: companions('filter'),
    ...Object.fromEntries(
      [...parts, ...BUILT_IN_NODES].map((part) => [inputsName(part), inputsSchema(portsOf(part).inputs)]),
    ),
  });
}

/** A file under `use` can define any name, so an unknown key is left for `check` to judge. */
function nodeSchema(parts: readonly Part[]): Schema {
  const named = (...kinds: string[]): Schema =>
    offering(parts.filter((part) => kinds.includes(describePart(part).kind)).map(({ name }) => name));
  const keys = described(NODE_KEYS, {
    ...Object.fromEntries(Object.keys(NODE_KEYS).map((key) => [key, {}])),
    ...Object.fromEntries(['do', 'children', 'then', 'else', 'default'].map((key) => [key, NODE])),
    skill: named('skill'),
    machine: named('machine'),
    subtree: named('tree'),
    tree: named('tree'),
    node: named('leaf', 'decorator', 'control'),
    with: { type: ['object', 'null'] },
    into: anyOf(TEXT, byName(TEXT)),
    cases: byName(NODE),
  });
  const schedule = BUILT_IN_DECORATORS.find(({ name }) => name === 'schedule')?.inputs ?? {};
  const special = {
    if: CONDITION,
    condition: CONDITION,
    'wait-until': CONDITION,
    guard: CONDITION,
    switch: {},
    set: { type: 'object' },
    finally: NODE,
  };
  const heads = [...parts, ...BUILT_IN_NODES]
    .filter(({ name }) => name !== 'schedule')
    .map((part) => {
      const value =
        (special as Record<string, Schema>)[part.name] ??
        (isNode(part) && part.kind === 'control' ? NODE : shortSchema(part));
      return [part.name, { description: part.summary, ...anyOf(value) }];
    });
  const properties = { ...Object.fromEntries(heads), ...(inputsSchema(schedule).properties as Schema), ...keys };
  const bare = [...parts, ...BUILT_IN_LEAVES].filter((part) => !Object.values(portsOf(part).inputs).some(isRequired));
  return anyOf(
    offering(bare.map(({ name }) => name)),
    { type: 'array', items: NODE },
    {
      type: 'object',
      properties,
      allOf: parts.map((part) => withSchema(part, ['skill', 'machine', 'subtree', 'node'])),
    },
  );
}

function leafSchema(parts: readonly Part[], kind: string): Schema {
  const names = offering(parts.map(({ name }) => name));
  const heads = parts.map((part) => [part.name, { description: part.summary, ...shortSchema(part) }]);
  const allOf = parts.map((part) => withSchema(part, [kind]));
  return anyOf(names, {
    type: 'object',
    properties: { ...Object.fromEntries(heads), [kind]: names },
    ...(allOf.length > 0 && { allOf }),
  });
}

/** Ties the key `with` to the part that the node names. */
function withSchema(part: Part, namingKeys: readonly string[]): Schema {
  const { name } = part;
  const naming = namingKeys.map((key) => ({ required: [key], properties: { [key]: { const: name } } }));
  return {
    if: anyOf({ required: [name] }, ...naming),
    then: { properties: { with: anyOf(BLANK, ref(inputsName(part))) } },
  };
}

/** What may follow a node's own name: nothing, its inputs, or just the first of them. */
function shortSchema(part: Part): Schema {
  const [first] = Object.values(portsOf(part).inputs);
  return anyOf(
    BLANK,
    ref(inputsName(part)),
    first ? orReference(converted(first as z.ZodType)) : orReference({ type: 'boolean' }),
  );
}

const inputsName = (part: Part): string =>
  `inputs-of-${part.name.replace(/[^\w-]/g, (odd) => `_${odd.charCodeAt(0)}`)}`;

function inputsSchema(ports: Ports): Schema {
  const { properties } = converted(z.object(ports as z.ZodRawShape));
  // A tree of another format declares no inputs, and takes any.
  return mapping(properties as Schema, { additionalProperties: Object.keys(ports).length === 0 });
}

function described<Key extends string>(sentences: Readonly<Record<Key, string>>, schemas: Schema): Schema {
  return Object.fromEntries(
    Object.entries(schemas).map(([key, schema]) => [
      key,
      { description: sentences[key as Key], ...anyOf(schema as Schema) },
    ]),
  );
}

function converted(schema: z.ZodType): Schema {
  const { $schema, ...body } = z.toJSONSchema(schema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
  return withReferences(body) as Schema;
}

/** Any value within may be written as `$name`. */
function withReferences(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(withReferences);
  if (!isRecord(schema)) return schema;
  const within = (inner: unknown): unknown => (isRecord(inner) ? orReference(withReferences(inner) as Schema) : inner);
  const entries = Object.entries(schema).map(([key, value]) => {
    if (key === 'properties')
      return [key, Object.fromEntries(Object.entries(value as Schema).map(([name, inner]) => [name, within(inner)]))];
    if (key === 'items' || key === 'additionalProperties') return [key, within(value)];
    return key === 'anyOf' || key === 'oneOf' ? ['anyOf', withReferences(value)] : [key, value];
  });
  return Object.fromEntries(entries);
}

function orReference({ description, default: usual, ...schema }: Schema): Schema {
  const takesText =
    !('enum' in schema || 'const' in schema) &&
    [schema, ...((schema.anyOf as Schema[]) ?? [])].some(
      (option) => [option.type].flat().includes('string') && !('enum' in option || 'const' in option),
    );
  return { description, default: usual, ...(takesText ? schema : anyOf(schema, ref('reference'))) };
}
