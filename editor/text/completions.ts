import { isMap } from 'yaml';
import { fold } from '../../core/values/names.ts';
import { orNothing } from '../../core/values/plain-data.ts';
import { SPELLINGS } from '../../core/values/units.ts';
import type { Field } from '../../language/reference/fields.ts';
import { lineEnd, lineStart, splice } from './lines.ts';
import { isMachine } from './machine/outline.ts';
import { allNodes, indexAt } from './outline.ts';
import { choicesOf, type NodeType, typeFinder, type Vocabulary } from './vocabulary.ts';
import { keysWritten } from './yaml/blackboard.ts';
import { entryAt, keysIn, nodeAt, type Path, pathAt, rootOf } from './yaml/source.ts';
import { signatureAround } from './yaml/subtree.ts';
import { outlineYaml, type YamlTreeNode } from './yaml/tree-outline.ts';

interface Option {
  readonly label: string;
  readonly detail?: string;
  readonly info?: string;
  /** What is written, if not the label. */
  readonly apply?: string;
}

/** Stands for the word that is being typed, so that the text around it can be read. */
const HOLE = 'MarsupialEditorHole';

const asKey = ({ name, type, description }: Field): Option => ({
  label: name,
  detail: type,
  info: description,
  apply: `${name}: `,
});

const asNode = ({ name, group, summary, kind, ports }: NodeType): Option => ({
  ...{ label: name, detail: group, info: summary },
  apply: kind === 'leaf' && !ports.some(({ required }) => required) ? name : `${name}: `,
});

/** The words that a field takes, as a form or the text offers them. */
export const wordsFor = (field: Field, places: readonly string[]): readonly string[] =>
  field.type.includes('place') ? places : choicesOf(field);

/** What could replace the word from `from` up to the cursor, in a YAML file. */
export function completionsAt(text: string, cursor: number, vocabulary: Vocabulary, places: readonly string[]) {
  const line = text.slice(lineStart(text, cursor), cursor);
  const [, number, unit = ''] = /(?:^|[\s[({,])(-?\d[\d.]*) ?([a-z%]*)$/i.exec(line) ?? [];
  const from = cursor - (number ? unit : (/[\p{L}\p{N}_-]*$/u.exec(line)?.[0] ?? '')).length;
  if (/(^|\s)#/.test(line)) return { from, options: [] };

  const [rest = ''] = /^[\p{L}\p{N}_-]*/u.exec(text.slice(cursor, lineEnd(text, cursor))) ?? [];
  const span = { from, to: cursor + rest.length };
  // It may be a value, a key that has no colon yet, or in brackets that are still open.
  const tries = ['', ':', ']', ' }', ': }'].map((ending) => splice(text, span, HOLE + ending));
  const whole = tries.find((one) => orNothing(() => rootOf(one)));
  const { keys = [], field } = whole === undefined ? {} : expectedAt(whole, from, vocabulary);
  const words = (all: readonly string[]) => ({ from, options: all.map((label): Option => ({ label })) });
  // In a sentence, the word after a number is no unit.
  if (number)
    return words(/\p{L} +[\d.]+ ?[a-z]*$/iu.test(line) ? [] : unitsFor(field, unit !== '' || line.endsWith(' ')));
  if (text[from - 1] === '$' && whole) return words(namesAt(whole, from, vocabulary));
  const isValue = field && whole && pathAt(rootOf(whole), from).at(-1) !== HOLE;
  return { from, options: [...keys, ...words(isValue ? wordsFor(field, places) : []).options] };
}

/** What `$` can name there: the mission's params, and the keys of the tree. */
function namesAt(text: string, offset: number, vocabulary: Vocabulary): string[] {
  const trees = isMachine(text) ? [] : outlineYaml(text, vocabulary);
  const { nodes = [] } = trees.find((tree) => indexAt(tree.nodes, offset) >= 0) ?? {};
  const given = nodes[0] ? signatureAround(text, nodes[0]).params : [];
  return [...new Set([...keysIn(nodeAt(text, ['params'])), ...given, ...nodes.flatMap(keysWritten)])];
}

function unitsFor(field: Field | undefined, isWanted: boolean): string[] {
  const fitting = SPELLINGS.filter(([kind]) => kind === field?.type);
  const quotients =
    { speed: ['m/s', 'cm/s'], 'angular speed': ['deg/s', 'rad/s'], acceleration: ['m/s^2'] }[field?.type ?? ''] ?? [];
  const spellings = fitting.length + quotients.length > 0 ? fitting : SPELLINGS;
  return isWanted ? [...quotients, ...spellings.map(([, , names]) => names.split(' ')[0] as string)] : [];
}

interface Expected {
  readonly keys?: readonly Option[];
  /** What the value there is for. */
  readonly field?: Field | undefined;
}

function expectedAt(text: string, offset: number, vocabulary: Vocabulary): Expected {
  const found = pathAt(rootOf(text), offset);
  const isKey = found.at(-1) === HOLE;
  const path = isKey ? found.slice(0, -1) : found;
  // A lone word on a line of its own is read as a value, but may be the first key of a mapping.
  const mayBeKey =
    isKey || (entryAt(text, path)?.signEnd ?? 0) <= lineStart(text, offset) || typeof path.at(-1) === 'number';
  if (isMachine(text)) return expectedInMachine(text, path, mayBeKey, vocabulary);
  const nodes = vocabulary.types.length > 0 ? allNodes(outlineYaml(text, vocabulary)) : [];
  const node = nodes.findLast((it) => it.path.every((key, index) => key === path[index]) && isOwn(it, path));
  return node ? expectedInTree(node, path, mayBeKey, vocabulary) : expectedAmong(vocabulary.keys, path, mayBeKey);
}

/** A node shares its mapping with its decorators. */
const isOwn = ({ path, keys }: YamlTreeNode, inner: Path): boolean =>
  inner.length === path.length || keys.includes(String(inner[path.length]));

function expectedInTree(node: YamlTreeNode, path: Path, mayBeKey: boolean, vocabulary: Vocabulary): Expected {
  const { ports = [] } = typeFinder(vocabulary)(node.type) ?? {};
  const [key, inner] = path.slice(node.path.length).map(String);
  const portOf = (name: string | undefined) => ports.find((port) => fold(port.name) === fold(name ?? ''));
  const inputs = ports.filter(({ role }) => role === 'input');
  if (key === undefined) {
    const hasHead = node.kind !== 'blank' && node.type !== HOLE;
    const types = vocabulary.types.filter(({ kind }) => !hasHead || kind === 'decorator');
    const beside = hasHead
      ? [...ports.filter(({ role }) => role === 'beside'), ...keysUnder(vocabulary.keys, ['<node>'])]
      : [];
    return { keys: [...types.map(asNode), ...beside.map(asKey)] };
  }
  if (/^(skill|machine|subtree|tree|node)$/.test(key))
    return { keys: vocabulary.types.map(({ name }) => ({ label: name })) };
  const first = ports.find(({ role }) => role === 'input' || role === 'value');
  const field = portOf(inner) ?? portOf(key) ?? (key === 'with' ? undefined : first);
  return { field, keys: mayBeKey && inner === undefined ? inputs.map(asKey) : [] };
}

function expectedInMachine(text: string, path: Path, mayBeKey: boolean, vocabulary: Vocabulary): Expected {
  if (path.at(-1) === 'src') return { keys: vocabulary.types.map((type) => ({ ...asNode(type), apply: type.name })) };
  const input = path.lastIndexOf('input');
  if (input >= 0 && isMap(nodeAt(text, path.slice(0, input)))) {
    const { ports = [] } = typeFinder(vocabulary)(String(nodeAt(text, [...path.slice(0, input), 'src']))) ?? {};
    const inputs = ports.filter(({ role }) => role === 'input');
    return { field: inputs.find(({ name }) => name === path[input + 1]), keys: mayBeKey ? inputs.map(asKey) : [] };
  }
  // A state has the keys of the machine, at any depth.
  const state = path.lastIndexOf('states');
  return expectedAmong(
    vocabulary.keys,
    state >= 0 && state + 2 <= path.length ? path.slice(state + 2) : path,
    mayBeKey,
  );
}

const stepsOf = ({ name }: Field): string[] => name.replaceAll('[]', '').split('.');

/** The fields whose paths go on from this one by `extra` steps. */
function fieldsAt(fields: readonly Field[], path: Path, extra: number): Field[] {
  const keys = path.filter((key) => typeof key === 'string');
  return fields.filter((field) => {
    const steps = stepsOf(field);
    const fits = (key: string, index: number): boolean => ['*', fold(key)].includes(fold(steps[index] ?? ''));
    return steps.length === keys.length + extra && keys.every(fits);
  });
}

const keysUnder = (fields: readonly Field[], path: Path): Field[] =>
  fieldsAt(fields, path, 1).map((field) => ({ ...field, name: stepsOf(field).at(-1) as string }));

const expectedAmong = (fields: readonly Field[], path: Path, mayBeKey: boolean): Expected => ({
  keys: mayBeKey ? keysUnder(fields, path).map(asKey) : [],
  field: fieldsAt(fields, path, 0)[0],
});
