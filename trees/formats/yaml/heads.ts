import { Datum } from '../../../core/files/datum.ts';
import { listOf, mappingOf, textOf } from '../../../core/files/fields.ts';
import type { Place } from '../../../core/files/problem.ts';
import type { Task } from '../../../core/kernel/task.ts';
import { matchName, suggest } from '../../../core/values/names.ts';
import { isRecord } from '../../../core/values/plain-data.ts';
import { fixedBinding, fixedValue } from '../../binding.ts';
import type { Blueprint } from '../../blueprint.ts';
import { checkPorts } from '../../check-tree.ts';
import { missingNode, type NodeDefinition } from '../../define-node.ts';
import { BUILT_IN_CONTROLS, BUILT_IN_LEAVES } from '../../nodes/built-in.ts';
import { taskNode } from '../../nodes/task-node.ts';
import { bindCondition, bindExpression, bindValue, writtenKey } from './bind.ts';
import type { Context, ForeignTree, Subtree, Vocabulary } from './context.ts';
import type { Keys } from './decorators.ts';
import { readInputs, readOutputs, readShortInputs } from './ports.ts';
import { readScheduler } from './scheduler.ts';
import { declareSubtree, useSubtree } from './subtrees.ts';

type Meaning = NodeDefinition | Subtree | ForeignTree;
type Parts = Partial<Pick<Blueprint, 'inputs' | 'outputs' | 'children'>>;

/** Keys whose value is the name of what runs. */
export const NAMING_KEYS = ['skill', 'machine', 'subtree', 'tree', 'node'];

/** The keys that may stand beside each built-in node that has a syntax of its own. Any other takes `with` and `into`. */
export const COMPANIONS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    do: [],
    if: ['then', 'else'],
    switch: ['cases', 'default'],
    scheduler: ['into'],
    condition: [],
    'wait-until': [],
    set: [],
    send: ['to', 'data', 'confirmed', 'with'],
    request: ['to', 'data', 'within', 'with', 'into'],
    reply: ['data', 'with'],
    meet: ['among', 'with'],
    receive: ['from', 'maxAge', 'with', 'into'],
    node: ['with', 'into', 'children'],
  }),
);

/** What each name that can head a node means. Built-in nodes come last, so they cannot be hidden. */
export function meaningsOf({ nodes, subtrees }: Vocabulary): Map<string, Meaning> {
  const builtIn = [...BUILT_IN_CONTROLS, ...BUILT_IN_LEAVES].map((node) => [node.name, node] as const);
  return new Map<string, Meaning>([...nodes, ...subtrees, ...builtIn]);
}

/** Reads a node without its decorators. `head` is the key that says what it is. */
export function readHead(
  head: string,
  keys: Keys,
  meanings: ReadonlyMap<string, Meaning>,
  context: Context,
): Blueprint {
  const datum = keys[head] as Datum;
  if (head === 'do') return context.read(datum, context);
  const isNaming = NAMING_KEYS.includes(head);
  const place = isNaming ? datum.place : datum.keyPlace;
  const meaning = isNaming ? lookUp(head, keys, meanings, context) : (meanings.get(head) as Meaning);

  if (!('tick' in meaning)) {
    const [first] = 'params' in meaning ? meaning.params.keys() : [];
    const isBare = !isNaming && !datum.isEmpty && !isRecord(datum.value) && first !== undefined;
    const short = isBare ? Datum.of(new Map([[first, datum]]), datum.place) : datum;
    return useSubtree(
      meaning,
      { place, with: isNaming ? keys.with : joined(short, keys.with), into: keys.into },
      context,
    );
  }
  const parts =
    (!isNaming && special(head, datum, keys, context)) ||
    ordinary(meaning, isNaming ? undefined : datum, keys, context);
  const blueprint = { definition: meaning, inputs: {}, outputs: {}, children: [], place, ...parts };
  checkChildren(blueprint, place, context);
  checkPorts(blueprint, context.problems);
  return blueprint;
}

const joined = (short: Datum, more: Datum | undefined): Datum =>
  more ? Datum.of(new Map([...short.entries(), ...more.entries()]), short.place) : short;

function lookUp(head: string, keys: Keys, meanings: ReadonlyMap<string, Meaning>, context: Context): Meaning {
  const datum = keys[head] as Datum;
  // A program may give the thing itself.
  if (isRecord(datum.value) && typeof datum.value.tick === 'function') return datum.value as unknown as NodeDefinition;
  if (isRecord(datum.value) && typeof datum.value.start === 'function') return taskNode(datum.value as unknown as Task);
  if (isRecord(datum.value) && datum.value.kind === 'subtree')
    return declareSubtree(String(datum.value.name), datum.at('declaration'), context.problems);

  const written = textOf(datum, `the name of a ${head}`, context.problems);
  const name = written?.includes('$') ? String(fixedValue(bindValue(datum, context)) ?? written) : written;
  const missing = missingNode(name || head, keys.children ? 'control' : 'leaf');
  if (name === undefined) return missing;
  const { nodes, subtrees } = context.vocabulary;
  const preferred: ReadonlyMap<string, Meaning> = head === 'subtree' || head === 'tree' ? subtrees : nodes;
  for (const table of [preferred, meanings]) {
    const found = table.get(name) ?? table.get(matchName(name, table.keys()) ?? '');
    if (found) return found;
  }
  const ofKind = [...nodes]
    .filter(([, node]) => 'task' in node && (node.task as Task).kind === head)
    .map(([key]) => key);
  const help = suggest(name, head === 'skill' || head === 'machine' ? ofKind : preferred.keys());
  const message = `Unknown ${head} "${name}". ${help.startsWith('Did') ? help : `Load its file under "use". ${help}`}`;
  context.problems.add({ ...datum.place, severity: context.lenient ? 'warning' : 'error', message });
  return missing;
}

function ordinary(definition: NodeDefinition, datum: Datum | undefined, keys: Keys, context: Context): Parts {
  const known = (ports: object): string[] | undefined => (definition.anyPorts ? undefined : Object.keys(ports));
  const isLeaf = definition.kind === 'leaf';
  const beside = ['to', 'data', 'confirmed', 'within', 'among', 'from', 'maxAge'].flatMap((key) =>
    keys[key] ? [[key, bindValue(keys[key], context)]] : [],
  );
  return {
    inputs: {
      ...(isLeaf && datum && readShortInputs(datum, definition, context)),
      ...readInputs(keys.with, known(definition.inputs), context),
      ...Object.fromEntries(beside),
    },
    outputs: readOutputs(keys.into, known(definition.outputs), context),
    children: listOf(isLeaf ? keys.children : (datum ?? keys.children)).map((child) => context.read(child, context)),
  };
}

function special(head: string, datum: Datum, keys: Keys, context: Context): Parts | undefined {
  const { problems } = context;
  const branch = (label: string, node: Datum | undefined): Blueprint[] =>
    node ? [{ ...context.read(node, { ...context, examples: undefined }), label }] : [];

  if (head === 'condition' || head === 'wait-until') return { inputs: bindCondition(datum, context) };
  if (head === 'scheduler') return readScheduler(datum, keys, context);
  if (head === 'if') {
    if (!keys.then && keys.else) problems.error(datum.keyPlace, 'This "if" has no "then". Add one.');
    return {
      inputs: bindCondition(datum, context),
      children: [...branch('then', keys.then), ...branch('else', keys.else)],
    };
  }
  if (head === 'switch') {
    const cases = mappingOf(keys.cases, problems);
    const inputs = { value: bindExpression(datum, context), cases: fixedBinding(cases.map(([text]) => text)) };
    return {
      inputs,
      children: [...cases.flatMap(([text, node]) => branch(text, node)), ...branch('default', keys.default)],
    };
  }
  if (head !== 'set') return undefined;
  const entries = mappingOf(datum, problems).map(
    ([key, part]) => [writtenKey(new Datum(key, part.keyPlace), context), part] as const,
  );
  const values = bindValue(Datum.of(new Map(entries), datum.place), context);
  return { inputs: { values: { ...values, writes: entries.map(([key]) => key) } } };
}

function checkChildren({ definition: { kind, name }, children }: Blueprint, place: Place, { problems }: Context): void {
  const where = { if: '"then"', switch: '"cases"', scheduler: '"travel" or "actions"' }[name] ?? 'a list of nodes';
  if (kind === 'leaf' && children.length > 0) problems.error(place, `${name} is a leaf. Remove its children.`);
  if (kind === 'decorator' && children.length !== 1) problems.error(place, `${name} takes one child. Give it one.`);
  if (kind === 'control' && children.length === 0)
    problems.error(place, `${name} has nothing to run. Give it ${where}.`);
}
