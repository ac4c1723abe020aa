import { Problems } from '../../core/files/problem.ts';
import { modelSchemaOf } from '../../core/world/robot-model.ts';
import { isNode, isTask, isTree, type Library, type Part } from '../../language/library.ts';
import { describePart, type Entry, portsOf } from '../../language/reference/catalogue.ts';
import { describeAllFields, describeFields, describeKind, type Field } from '../../language/reference/fields.ts';
import { NODE_KEYS } from '../../language/reference/syntax.ts';
import { MISSION_KEYS, ROBOT_KEYS, settingsSchema } from '../../language/settings.ts';
import { worldSchema } from '../../sim/world.ts';
import { DEFAULT_NAV2 } from '../../trees/formats/btcpp/nav2-release.ts';
import { catalogue, ONLY_IN_3 } from '../../trees/formats/btcpp/nodes/catalogue.ts';
import { versionOf } from '../../trees/formats/btcpp/version.ts';
import { pascalCase } from '../../trees/formats/btcpp/vocabulary.ts';
import { type Element, nameIn, readXml } from '../../trees/formats/btcpp/xml.ts';
import { decoratorsIn, QUALIFIERS } from '../../trees/formats/yaml/decorators.ts';
import { COMPANIONS } from '../../trees/formats/yaml/heads.ts';
import { SCHEDULER_PARTS } from '../../trees/formats/yaml/scheduler.ts';
import { BUILT_IN_CONTROLS, BUILT_IN_LEAVES } from '../../trees/nodes/built-in.ts';
import type { FileSort } from '../protocol.ts';
import { INTO, type NodeType, type Port, type Vocabulary } from '../text/vocabulary.ts';

const GROUPS: Partial<Record<Entry['kind'], string>> = {
  skill: 'Skills',
  machine: 'Machines',
  tree: 'Subtrees',
  leaf: 'Leaves',
  control: 'Control',
  decorator: 'Decorators',
};

const field = (name: string, type: string, description: string, required = false): Field => ({
  name,
  type,
  required,
  description,
});
const withRole =
  (role: Port['role']) =>
  (port: Field): Port => ({ ...port, role });
const beside = (name: keyof typeof NODE_KEYS, type = 'text'): Port =>
  withRole('beside')(field(name, type, NODE_KEYS[name]));
const value = (name: string, type: string, description: string): Port =>
  withRole('value')(field(name, type, description, true));

const CONDITION = value('condition', 'condition', 'An expression, such as battery.level < 20 %.');

/** The ports of the built-in nodes whose syntax is their own. */
const OWN_PORTS: Readonly<Record<string, readonly Port[]>> = {
  ...Object.fromEntries(['if', 'condition', 'wait-until', 'guard'].map((name) => [name, [CONDITION]])),
  switch: [value('value', 'condition', 'An expression, whose value picks the case.')],
  set: [value('values', 'any, by name', 'Each key with its value, as in laps: 0.')],
  'for-each': [value('items', 'list of any', 'The items, or the $name of a list.'), beside('as'), beside('index')],
};

const SCHEDULER_KEYS = [field('jobs', 'mapping', SCHEDULER_PARTS.jobs), field('as', 'text', SCHEDULER_PARTS.as)];

/** What each sort of file can name. `xml` is the text of the file that was opened, if that is XML. */
export function vocabulariesOf(library: Library, xml: string | undefined, file: string): Record<FileSort, Vocabulary> {
  const parts = [...library.parts.values()];
  const others = parts.filter((part) => isTask(part) || isTree(part) || (isNode(part) && part.kind !== 'decorator'));
  // As in a run, the user's own `hold` hides the decorator.
  const decorators = decoratorsIn(parts.filter(isNode)).filter(
    ({ name }) => name !== 'hold' || !others.some((it) => it.name === name),
  );
  const own = [true, false].flatMap((isOwn) => others.filter(({ name }) => library.isOwn(name) === isOwn));
  const types = [...own, ...BUILT_IN_CONTROLS, ...BUILT_IN_LEAVES, ...decorators].map(typeOf);
  const tasks = own.filter((part) => !isNode(part)).map(typeOf);
  const world = describeAllFields(worldSchema.shape);
  const model = modelKeys(library);
  const root = xml === undefined ? undefined : new Problems().attempt(() => readXml(xml, file));
  return {
    tree: { types, keys: missionKeys(world, model) },
    xml: {
      types: xmlTypes(
        parts.filter((part) => isTask(part) || isNode(part)),
        root,
      ),
      keys: [],
    },
    machine: { types: tasks, keys: MACHINE_KEYS },
    world: { types: [], keys: world },
    model: { types: [], keys: model },
  };
}

function typeOf(part: Part): NodeType {
  const { name, kind, summary, inputs, outputs } = describePart(part);
  const besideKeys = [
    ...(COMPANIONS.get(name) ?? []),
    ...Object.keys(QUALIFIERS),
    ...(name === 'schedule' ? ['at', 'every'] : []),
  ];
  const isBuiltIn = kind === 'decorator' || COMPANIONS.has(name);
  // A scheduler's `actions` are its children.
  const written = name === 'scheduler' ? [...inputs.filter((it) => it.name !== 'actions'), ...SCHEDULER_KEYS] : inputs;
  const roles = Object.keys(portsOf(part).inputs).filter((role) => !inputs.some((input) => input.name === role));
  const apart = (output: Field): Field =>
    inputs.some((input) => input.name === output.name) ? { ...output, name: INTO + output.name } : output;
  const ports = OWN_PORTS[name] ?? [
    ...written.map((input) => withRole(isBuiltIn && besideKeys.includes(input.name) ? 'beside' : 'input')(input)),
    ...roles.map((role) =>
      withRole('input')(field(role, 'device', `Which device is its ${role}, if it has a choice.`)),
    ),
    ...outputs.map(apart).map(withRole('output')),
  ];
  return {
    ...{ name, summary, ports, group: GROUPS[kind] ?? '', takesAnyPort: isTree(part) && !('params' in part) },
    kind: kind === 'control' || kind === 'decorator' ? kind : 'leaf',
  };
}

/** The format's nodes, what the file's `TreeNodesModel` declares, its trees, and the skills as XML spells them. */
function xmlTypes(parts: readonly Part[], root: Element | undefined): NodeType[] {
  const version = (root && versionOf(root)) ?? 4;
  const builtIns = [...catalogue(version, new Map(), DEFAULT_NAV2[version]).values()].filter(
    (node) => version === 3 || !ONLY_IN_3.includes(node),
  );
  const both = (inputs: readonly Field[], outputs: readonly Field[]): Port[] => [
    ...inputs.map(withRole('input')),
    ...outputs.map(withRole('output')),
  ];
  const sections = (tag: string): Element[] => root?.children.filter((child) => child.tag === tag) ?? [];
  const declared = sections('TreeNodesModel').flatMap(({ children }) => children.map(declaredType));
  const trees = sections('BehaviorTree').map((tree) => declaredType({ ...tree, tag: 'SubTree', children: [] }));
  const all = [
    ...declared,
    ...trees,
    ...builtIns.map(({ name, kind, summary, inputs, outputs, presets = {} }) => ({
      ...{ name, kind, summary, group: GROUPS[kind] ?? '' },
      ports: both(
        describeFields(inputs).filter((port) => !(port.name in presets)),
        describeFields(outputs),
      ),
    })),
    ...parts.map((part) => {
      const { name, inputs, outputs } = describePart(part);
      return { ...typeOf(part), name: pascalCase(name), ports: both(inputs, outputs) };
    }),
  ];
  return all.filter((type, index) => all.findIndex(({ name }) => name === type.name) === index);
}

function declaredType(element: Element): NodeType {
  const { tag, children } = element;
  const kind = tag === 'Control' ? 'control' : tag === 'Decorator' ? 'decorator' : 'leaf';
  const ports = children
    .filter((child) => child.tag.endsWith('_port'))
    .map(
      (port): Port => ({
        ...field(nameIn(port, 'name') ?? '', nameIn(port, 'type') ?? 'any', ''),
        default: nameIn(port, 'default'),
        role: port.tag === 'input_port' ? 'input' : 'output',
      }),
    );
  const isTree = tag === 'SubTree';
  const summary = isTree ? 'A tree of this file.' : 'Declared in this file.';
  return {
    name: nameIn(element, 'ID') ?? '',
    kind,
    group: isTree ? 'Subtrees' : 'Declared',
    summary,
    ports,
    takesAnyPort: isTree,
  };
}

const described = (keys: Readonly<Record<string, string>>, prefix = ''): Field[] =>
  Object.entries(keys).map(([name, summary]) => field(prefix + name, name === 'start' ? 'place' : '', summary));

const under = (prefix: string, fields: readonly Field[]): Field[] =>
  fields.map((it) => ({ ...it, name: `${prefix}.${it.name}` }));

function missionKeys(world: readonly Field[], model: readonly Field[]): Field[] {
  const robot = [...described(ROBOT_KEYS), ...under('model', model)];
  const { do: _do, name, with: _with, into, then, else: _else } = NODE_KEYS;
  return [
    ...described(MISSION_KEYS),
    ...describeAllFields(settingsSchema.shape),
    ...robot,
    ...under('robots.*', robot),
    ...under('world', world),
    ...world.filter((key) => key.name.startsWith('places.')),
    ...described({ do: _do, name, with: _with, into, then, else: _else }, '<node>.'),
  ];
}

function modelKeys({ kinds }: Library): Field[] {
  const specs = new Map([...kinds.values()].flatMap((kind) => describeKind(kind).spec).map((key) => [key.name, key]));
  const kind = field('kind', [...kinds.keys()].map((name) => `\`${name}\``).join(' or '), 'The kind of device.');
  return [...describeAllFields(modelSchemaOf(kinds).shape), ...under('devices.*', [kind, ...specs.values()])];
}

const MACHINE_KEYS = [
  field(
    'type',
    '`final` or `parallel` or `history`',
    'A final state ends its parent, and a parallel one runs all its children.',
  ),
  ...described({
    id: 'What missions and "#" name it by.',
    initial: 'The state that it starts in.',
    context: 'The data that it starts with.',
    states: 'The states within it, by name.',
    on: 'A transition for each event.',
    after: 'A transition for each delay.',
    always: 'A transition that needs no event.',
    entry: 'The actions on entering it.',
    exit: 'The actions on leaving it.',
    tags: 'With "failure", the machine fails in this final state.',
    description: 'One sentence about it.',
    onDone: 'The transition once a final state within it is reached.',
    invoke: 'What runs while it is active.',
    'invoke.src': 'The skill, machine or subtree.',
    'invoke.input': 'Its inputs, by name.',
    'invoke.onDone': 'The transition when it succeeds.',
    'invoke.onError': 'The transition when it fails.',
  }),
];
