import { isSeq } from 'yaml';
import { Refusal } from '../lines.ts';
import { descendantsOf, type Taken } from '../outline.ts';
import { setInOrder } from '../settings.ts';
import { insert } from './edits.ts';
import { nested } from './reshape.ts';
import { entriesOf, entryIn, keysIn, nodeAt, type Path, rootOf } from './source.ts';
import type { YamlTreeNode } from './tree-outline.ts';
import { quoted, shown } from './values.ts';

/** Nodes whose value is an expression without `$`. */
const TESTS = ['condition', 'wait-until', 'if', 'guard', 'switch'];
const WORD = /[\p{L}_][\p{L}\p{N}_-]*/gu;
const REFERENCE = /\$\(.*\)|\$[\p{L}_][\p{L}\p{N}_-]*/gu;

const wordsIn = (text: string): string[] => text.match(WORD) ?? [];

const keysRead = ({ type, ports }: YamlTreeNode): string[] =>
  Object.values(ports).flatMap((value) =>
    wordsIn(TESTS.includes(type) ? value : (value.match(REFERENCE) ?? []).join()),
  );

function keysWritten({ type, ports, portPaths, path }: YamlTreeNode): string[] {
  if (type === 'set') return keysIn(rootOf(ports.values ?? ''));
  const outputs = Object.keys(ports).filter((port) => portPaths[port]?.[path.length] === 'into');
  const loop =
    type === 'for-each' ? [ports.as ?? 'item', ports.index] : type === 'scheduler' ? [ports.as ?? 'task'] : [];
  return [...outputs.map((port) => ports[port]), ...loop].filter((key) => key !== undefined);
}

/** The names of a subtree's `params` or `outputs`, in a list or a mapping. */
function namesAt(text: string, path: Path): string[] {
  const node = nodeAt(text, path);
  return entriesOf(node).map(({ key, value }) => (isSeq(node) ? shown(text, value) : String(key)));
}

/** A subtree has a blackboard of its own, so the keys that it shares with the tree around it become its ports. */
export function defineSubtree(text: string, name: string, body: string, node: YamlTreeNode): Taken {
  const root = rootOf(text);
  if (!entryIn(root, 'version')) throw new Refusal('Only a file with "version: 1" can hold subtrees. Add that first.');
  let top = node;
  while (top.parent) top = top.parent;
  const inside = descendantsOf(node);
  const outside = descendantsOf(top).filter((other) => !inside.includes(other));
  const own = (key: string): string[] =>
    top.path[0] === 'subtrees' ? namesAt(text, [...top.path.slice(0, 2), key]) : [];
  const shared = (keys: string[], others: string[]): string[] =>
    [...new Set(keys)].filter((key) => others.includes(key));
  const params = shared(inside.flatMap(keysRead), [...outside.flatMap(keysWritten), ...own('params')]);
  const outputs = shared(inside.flatMap(keysWritten), [...outside.flatMap(keysRead), ...own('outputs')]);

  const path = ['subtrees', name];
  let defined = setInOrder(text, path, body);
  const declared = Object.entries({ outputs, params }).filter(([, names]) => names.length > 0);
  if (declared.length > 0) defined = nested(defined, path, 'do');
  for (const [key, names] of declared) defined = insert(defined, path, key, `[${names.join(', ')}]`, 0);

  const pairs = (keys: string[], sign: string): string =>
    `{ ${keys.map((key) => `${key}: ${sign}${key}`).join(', ')} }`;
  const inputs = params.length === 0 ? '' : params.length === 1 ? ` $${params[0]}` : ` ${pairs(params, '$')}`;
  const into = outputs.length === 0 ? '' : `\ninto: ${pairs(outputs, '')}`;
  return { text: defined, fragment: declared.length === 0 ? quoted(name) : `${quoted(name)}:${inputs}${into}` };
}
