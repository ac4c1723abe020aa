import { basename, extname } from 'node:path';
import { Datum } from '../../../core/files/datum.ts';
import { mappingOf, textOf } from '../../../core/files/fields.ts';
import type { Problems } from '../../../core/files/problem.ts';
import { parseYaml } from '../../../core/files/yaml.ts';
import { matchName, suggest } from '../../../core/values/names.ts';
import { mapValues } from '../../../core/values/plain-data.ts';
import { parsePort, show } from '../../../core/values/ports.ts';
import { fixedBinding } from '../../binding.ts';
import type { Blueprint } from '../../blueprint.ts';
import { checkPorts } from '../../check-tree.ts';
import { missingNode, type NodeDefinition } from '../../define-node.ts';
import { fail, force, invert, succeed } from '../../nodes/results.ts';
import { sequence } from '../../nodes/sequences.ts';
import { cooldown } from '../../nodes/timers.ts';
import type { Source, TreeFile } from '../source.ts';
import { readInputs, readOutputs } from '../yaml/ports.ts';
import { decorator, loop, random, selector } from './nodes.ts';

const OWN_KEYS = ['type', 'name', 'node', 'nodes', 'with', 'into'] as const;
type Fields = Partial<Record<(typeof OWN_KEYS)[number], Datum>>;
type Settings = readonly (readonly [string, Datum])[];

interface Type {
  readonly definition: NodeDefinition;
  /** The inputs that the type itself settles. */
  readonly inputs?: Readonly<Record<string, unknown>>;
  /** The key that configures it, and the input that this stands for. */
  readonly setting?: readonly [key: string, input: string];
  /** What it comes to with an empty list of nodes. */
  readonly whenEmpty?: NodeDefinition;
}

/** The types of BehaviorTree.js's importer. */
const TYPES: ReadonlyMap<string, Type> = new Map(
  Object.entries<Type>({
    sequence: { definition: sequence, whenEmpty: { ...succeed, name: 'sequence' } },
    selector: { definition: selector, whenEmpty: { ...fail, name: 'selector' } },
    random: { definition: random },
    decorator: { definition: decorator },
    invert: { definition: invert },
    fail: { definition: { ...force, name: 'fail' }, inputs: { result: 'failure' } },
    succeed: { definition: { ...force, name: 'succeed' }, inputs: { result: 'success' } },
    cooldown: { definition: cooldown, inputs: { lasting: '5 s' }, setting: ['cooldown', 'lasting'] },
    loop: { definition: loop, setting: ['loop', 'loop'] },
    task: { definition: { ...fail, name: 'task' }, inputs: { reason: 'a bare "task" has nothing to run' } },
  }),
);

/** Whether a text is JSON whose top has a `type`, which no node of the mission language has. */
export function isJsonTree(text: string): boolean {
  try {
    return typeof JSON.parse(text.trim())?.type === 'string';
  } catch {
    return /^\s*\{\s*"type"\s*:/.test(text);
  }
}

/** Reads the JSON of BehaviorTree.js's importer. Its one tree is named after the file. */
export function readJsonTree(text: string, source: Source): TreeFile {
  const name = basename(source.file, extname(source.file));
  return { trees: new Map([[name, readNode(parseYaml(text, source.file), source)]]), main: source.tree ?? name };
}

function readNode(datum: Datum, source: Source): Blueprint {
  const { problems } = source;
  const { fields, settings } = split(datum, problems);
  const children = childrenOf(fields, problems).map((child) => readNode(child, source));
  const written = textOf(fields.type, 'the name of a type', problems);
  if (!fields.type) {
    const example = `{ "type": ${show(typeof datum.value === 'string' ? datum.value : 'sequence')} }`;
    problems.error(datum.place, `A node needs a "type". Write it as ${example}.`);
  }
  const place = fields.type?.place ?? datum.place;
  const common = { name: textOf(fields.name, 'a name', problems) || undefined, children, place };
  const meaning = written === undefined ? undefined : lookUp(written, source.nodes);
  if (written !== undefined && !meaning) {
    const help = suggest(written, [...TYPES.keys(), ...source.nodes.keys()]);
    const fix = help.startsWith('Did') ? help : 'Export a task or a skill of that name from a file under "use".';
    problems.add({
      ...place,
      severity: source.lenient ? 'warning' : 'error',
      message: `Unknown type "${written}". ${fix}`,
    });
  }
  const known = meaning ?? missingNode(written ?? 'node', children.length > 0 ? 'control' : 'leaf');
  const blueprint = {
    ...common,
    ...('definition' in known ? builtIn(known, fields, settings, problems) : ours(known, fields, settings, problems)),
  };
  if (known === TYPES.get('task'))
    problems.warn(place, 'A "task" has no code in JSON, so it always fails. Write the name of your task as its type.');
  checkChildren(blueprint, fields, problems);
  checkPorts(blueprint, problems);
  return blueprint;
}

/** The importer hands a node every key that is not its own, as its configuration. */
function split(datum: Datum, problems: Problems): { fields: Fields; settings: Settings } {
  const fields: Fields = {};
  const settings: [string, Datum][] = [];
  for (const [written, part] of datum.entries()) {
    const key = matchName(written, OWN_KEYS) as keyof Fields | undefined;
    if (key === undefined) settings.push([written, part]);
    else if (fields[key]) problems.error(part.keyPlace, `"${key}" is given twice. Remove one.`);
    else if (!part.isEmpty) fields[key] = part;
  }
  return { fields, settings };
}

function childrenOf({ node, nodes }: Fields, problems: Problems): Datum[] {
  if (node && nodes) problems.error(nodes.keyPlace, 'A node has "node" or "nodes", not both. Remove one.');
  const given = nodes ?? node;
  if (!given) return [];
  return Array.isArray(given.value) ? given.items() : [given];
}

function lookUp(written: string, nodes: Source['nodes']): Type | NodeDefinition | undefined {
  const named = (name = ''): Type | NodeDefinition | undefined => TYPES.get(name) ?? nodes.get(name);
  return named(written) ?? named(matchName(written, new Set([...TYPES.keys(), ...nodes.keys()])));
}

type Body = Pick<Blueprint, 'definition' | 'inputs' | 'outputs'>;

function builtIn(type: Type, fields: Fields, settings: Settings, problems: Problems): Body {
  const inputs = { ...type.inputs };
  const [key, input = ''] = type.setting ?? [];
  const unused = (['with', 'into'] as const).flatMap((name) => (fields[name] ? [[name, fields[name]] as const] : []));
  for (const [written, part] of [...settings, ...unused]) {
    const port = key && matchName(written, [key]) ? type.definition.inputs[input] : undefined;
    const parsed = port && parsePort(port, part.value);
    if (!parsed) warnIgnored(type.definition, written, part, key ? [key] : [], problems);
    else if (parsed.ok) inputs[input] = parsed.value;
    else problems.error(part.place, `Bad "${key}". ${parsed.why}`);
  }
  const isEmpty = Array.isArray(fields.nodes?.value) && fields.nodes.value.length === 0;

  const definition = (isEmpty && type.whenEmpty) || type.definition;
  return { definition, inputs: mapValues(inputs, (value) => fixedBinding(value)), outputs: {} };
}

/** A skill or a user's node. Its configuration is its inputs. */
function ours(definition: NodeDefinition, fields: Fields, settings: Settings, problems: Problems): Body {
  const names = { params: new Map(), problems };
  const given = new Map([...settings, ...mappingOf(fields.with, problems)]);
  const outputs = readOutputs(fields.into, definition.anyPorts ? undefined : Object.keys(definition.outputs), names);
  if (definition.anyPorts) {
    const literals = [...given].map(([name, { value, place }]) => [name, fixedBinding(value, place)]);
    return { definition, inputs: Object.fromEntries(literals), outputs };
  }
  const ports = Object.keys(definition.inputs);
  if (ports.length > 0) {
    const place = fields.type?.place as Datum['place'];
    return { definition, inputs: readInputs(Datum.of(given, place), ports, names), outputs };
  }
  for (const [written, part] of given) warnIgnored(definition, written, part, [], problems);
  return { definition, inputs: {}, outputs };
}

function warnIgnored({ name }: NodeDefinition, key: string, part: Datum, own: string[], problems: Problems): void {
  const help = suggest(key, [...own, 'name', 'node', 'nodes']);
  problems.warn(part.keyPlace, `${name} ignores the key "${key}". ${help.startsWith('Did') ? help : 'Remove it.'}`);
}

function checkChildren({ definition, children }: Blueprint, fields: Fields, problems: Problems): void {
  const { kind, name } = definition;
  const place = (fields.nodes ?? fields.node)?.keyPlace ?? fields.type?.place;
  if (!place) return;
  if (kind === 'leaf' && children.length > 0) problems.error(place, `${name} is a leaf. Remove its children.`);
  if (kind === 'decorator' && children.length !== 1)
    problems.error(place, `${name} takes one child. Give it one, under "node".`);
  if (kind === 'control' && children.length === 0)
    problems.error(place, `${name} has nothing to run. Give it a list under "nodes".`);
}
