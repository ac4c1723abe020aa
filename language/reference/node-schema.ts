import { z } from 'zod';
import { isRequired, type Ports } from '../../core/values/ports.ts';
import { SCHEDULER_PARTS } from '../../trees/formats/yaml/scheduler.ts';
import { BUILT_IN_DECORATORS, BUILT_IN_LEAVES } from '../../trees/nodes/built-in.ts';
import { SCHEDULER_SETTINGS } from '../../trees/nodes/scheduler/agenda.ts';
import { JOB_SETTINGS } from '../../trees/nodes/scheduler/read-job.ts';
import { TEAM_JOB_SETTINGS } from '../../trees/nodes/team-queue/team-jobs.ts';
import { isNode, type Part } from '../library.ts';
import { BUILT_IN_NODES, describePart, portsOf } from './catalogue.ts';
import {
  anyOf,
  BLANK,
  byName,
  converted,
  described,
  explained,
  mapping,
  offering,
  orReference,
  ref,
  type Schema,
  TEXT,
} from './schema-pieces.ts';
import { NODE_KEYS } from './syntax.ts';

export const NODE = ref('node');

const CONDITION = anyOf(
  { type: ['string', 'boolean'] },
  mapping({ enter: TEXT, leave: TEXT }, { required: ['enter', 'leave'] }),
);

const SCHEDULER = mapping({
  ...(inputsSchema(SCHEDULER_SETTINGS).properties as Schema),
  ...described(SCHEDULER_PARTS, {
    travel: NODE,
    actions: byName(NODE),
    jobs: anyOf(inputsSchema(JOB_SETTINGS), inputsSchema(TEAM_JOB_SETTINGS)),
    as: TEXT,
  }),
});

/** What follows the name of each built-in node that has a syntax of its own. */
const OWN_SYNTAX = new Map<string, Schema>([
  ['if', CONDITION],
  ['condition', CONDITION],
  ['wait-until', CONDITION],
  ['guard', CONDITION],
  ['switch', {}],
  ['scheduler', SCHEDULER],
  ['set', { type: 'object' }],
  ['finally', NODE],
]);

/** A name, a list or a mapping. A file under `use` can define any name, so an unknown one is left for `check` to judge. */
export function nodeSchema(parts: readonly Part[]): Schema {
  const bare = [...parts, ...BUILT_IN_LEAVES].filter((part) => !Object.values(portsOf(part).inputs).some(isRequired));
  return anyOf(
    offering(bare.map(({ name }) => name)),
    { type: 'array', items: NODE },
    {
      type: 'object',
      properties: { ...namesAsKeys(parts), ...keysOfTheLanguage(parts) },
      allOf: parts.map((part) => withSchema(part, ['skill', 'machine', 'subtree', 'node'])),
    },
  );
}

/** `drive`, `sequence`, `timeout` and so on. The decorator `schedule` is written by its inputs, `at` and `every`. */
function namesAsKeys(parts: readonly Part[]): Schema {
  const schedule = BUILT_IN_DECORATORS.find(({ name }) => name === 'schedule');
  const valueFor = (part: Part): Schema =>
    OWN_SYNTAX.get(part.name) ?? (isNode(part) && part.kind === 'control' ? NODE : shortSchema(part));
  const named = [...parts, ...BUILT_IN_NODES].filter((part) => part !== schedule);
  return {
    ...Object.fromEntries(named.map((part) => [part.name, explained(part.summary, valueFor(part))])),
    ...(inputsSchema(schedule?.inputs ?? {}).properties as Schema),
  };
}

/** `skill`, `with`, `then` and so on. One that is not listed here takes any value. */
function keysOfTheLanguage(parts: readonly Part[]): Schema {
  const named = (...kinds: string[]): Schema =>
    offering(parts.filter((part) => kinds.includes(describePart(part).kind)).map(({ name }) => name));
  return described(NODE_KEYS, {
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
}

/** A service, a filter or a referee. */
export function attachedSchema(kind: string, parts: readonly Part[]): Schema {
  const names = offering(parts.map(({ name }) => name));
  const heads = parts.map((part) => [part.name, { description: part.summary, ...shortSchema(part) }]);
  const allOf = parts.map((part) => withSchema(part, [kind]));
  return anyOf(names, {
    type: 'object',
    properties: {
      ...Object.fromEntries(heads),
      [kind]: names,
      unless: { description: 'It is left out if this is true.' },
    },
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

/** The inputs of each part, defined once for its short form and its `with`. */
export const inputsDefinitions = (parts: readonly Part[]): Schema =>
  Object.fromEntries(
    [...parts, ...BUILT_IN_NODES].map((part) => [inputsName(part), inputsSchema(portsOf(part).inputs)]),
  );

const inputsName = (part: Part): string =>
  `inputs-of-${part.name.replace(/[^\w-]/g, (odd) => `_${odd.charCodeAt(0)}`)}`;

function inputsSchema(ports: Ports): Schema {
  const { properties } = converted(z.object(ports as z.ZodRawShape));
  // A tree of another format declares no inputs, and takes any.
  return mapping(properties as Schema, { additionalProperties: Object.keys(ports).length === 0 });
}
