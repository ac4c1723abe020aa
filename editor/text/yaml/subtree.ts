import { isSeq } from 'yaml';
import { Refusal } from '../lines.ts';
import { ancestorsOf, type Taken } from '../outline.ts';
import { setInOrder } from '../settings.ts';
import { type Signature, signatureOf } from './blackboard.ts';
import { insert } from './edits.ts';
import { nested } from './reshape.ts';
import { entriesOf, entryAt, entryIn, nodeAt, rootOf } from './source.ts';
import { isKeyOfLanguage, type YamlTreeNode } from './tree-outline.ts';
import { quoted, shown } from './values.ts';

/** What the tree of a node takes and gives, besides the mission's params, which every subtree sees. */
export function signatureAround(text: string, node: YamlTreeNode): Signature {
  const { path } = ancestorsOf(node).at(-1) ?? node;
  const owner = nodeAt(text, /^(subtrees|robots)$/i.test(String(path[0])) ? path.slice(0, 2) : []);
  const namesAt = (key: string): string[] => {
    const names = entryIn(owner, key)?.value;
    return entriesOf(names).map(({ key, value }) => (isSeq(names) ? shown(text, value) : String(key)));
  };
  if (entryIn(owner, 'count')) return { params: ['number'], outputs: [] };
  // A file can be a subtree too, which shows in what no mission has.
  const isSubtree = owner !== rootOf(text) || entryIn(owner, 'outputs') || isSeq(entryIn(owner, 'params')?.value);
  return { params: isSubtree ? namesAt('params') : [], outputs: namesAt('outputs') };
}

/** A subtree has a blackboard of its own, so the keys that it shares with the tree around it become its ports. */
export function defineSubtree(text: string, name: string, body: string, node: YamlTreeNode): Taken {
  if (!entryAt(text, ['version']))
    throw new Refusal('Only a file with "version: 1" can hold subtrees. Add that first.');
  const path = ['subtrees', name];
  if (entryAt(text, path) || isKeyOfLanguage(name)) throw new Refusal(`"${name}" is taken. Choose another name.`);
  const { params, outputs } = signatureOf(node, signatureAround(text, node));

  let defined = setInOrder(text, path, body);
  const declared = Object.entries({ outputs, params }).filter(([, names]) => names.length > 0);
  if (declared.length > 0) defined = nested(defined, path, 'do');
  for (const [key, names] of declared) defined = insert(defined, path, key, `[${names.join(', ')}]`, 0);

  const pairs = (keys: readonly string[], sign: string): string =>
    `{ ${keys.map((key) => `${key}: ${sign}${key}`).join(', ')} }`;
  const inputs = params.length === 0 ? '' : params.length === 1 ? ` $${params[0]}` : ` ${pairs(params, '$')}`;
  const into = outputs.length === 0 ? '' : `\ninto: ${pairs(outputs, '')}`;
  return { text: defined, fragment: declared.length === 0 ? quoted(name) : `${quoted(name)}:${inputs}${into}` };
}
