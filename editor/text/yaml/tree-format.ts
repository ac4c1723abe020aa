import { isSeq } from 'yaml';
import { fold } from '../../../core/values/names.ts';
import { Refusal } from '../lines.ts';
import type { TreeFormat, Where } from '../outline.ts';
import { typeFinder, type Vocabulary } from '../vocabulary.ts';
import { cut, insert, put, remove, set, setExactly, take } from './edits.ts';
import { asMapping, nested } from './reshape.ts';
import { setPort } from './set-port.ts';
import { entriesOf, isBlank, isFlow, keysIn, nodeAt, type Path } from './source.ts';
import { defineSubtree } from './subtree.ts';
import { outlineYaml, type YamlTreeNode } from './tree-outline.ts';
import { quoted } from './values.ts';

/** Where the first child of each of these goes. Any other control node has a list. */
const FIRST_CHILD: Readonly<Record<string, Path>> = {
  if: ['then'],
  switch: ['default'],
  scheduler: ['scheduler', 'travel'],
};

/** A node without which its parent is whole. */
const OPTIONAL_KEYS = ['else', 'default', 'travel'];

const isSamePath = (a: Path, b: Path): boolean => JSON.stringify(a) === JSON.stringify(b);

/** Trees in the mission language. */
export function yamlFormat(vocabulary: Vocabulary): TreeFormat<YamlTreeNode> {
  const typeOf = typeFinder(vocabulary);
  const rank = (name: string): number => vocabulary.types.findIndex((type) => type.name === name);

  function write(type: string, child?: string): string {
    if (typeOf(type)?.kind !== 'control') return quoted(type);
    const bare = `${quoted(type)}:`;
    return child === undefined ? bare : set(bare, FIRST_CHILD[type] ?? [type, 0], child);
  }

  function decorate(text: string, node: YamlTreeNode, type: string): string {
    const addKey = (within: string, path: Path): string => {
      const mapping = asMapping(within, path, path.length === 0 ? 'sequence' : 'do');
      const isFlag = typeOf(type)?.ports.length === 0;
      // What wraps a long list reads better above it.
      const list = entriesOf(nodeAt(mapping, path)).findIndex(({ value }) => isSeq(value) && !isFlow(value));
      return insert(
        mapping,
        path,
        type === 'schedule' ? 'every' : type,
        isFlag ? 'true' : '',
        list < 0 ? undefined : list,
      );
    };
    // The decorators of one mapping nest in a fixed order. Any other order needs a `do`.
    const { parent, path } = node;
    const fitsOutside = node.kind !== 'decorator' || rank(node.type) < rank(type);
    const fitsInside = parent?.kind === 'decorator' && rank(type) < rank(parent.type);
    if (fitsInside && node.keys.length === 0 && isSamePath([...parent.path, 'do'], path))
      return addKey(text, parent.path);
    if (fitsOutside && (fitsInside || !(parent && isSamePath(parent.path, path)))) return addKey(text, path);
    const alone = isolated(text, node);
    return addKey(fitsOutside ? alone.text : nested(alone.text, withRoomForDo(alone.path), 'do'), alone.path);
  }

  return {
    outline: (text) => outlineYaml(text, vocabulary),
    ...{ typeOf, write, decorate, undecorate, insert: insertNode, remove: removeNode },
    take(text, node, standIn, isMoving) {
      const alone = isolated(text, node);
      return take(alone.text, alone.path, standIn, isMoving);
    },
    put: (text, node, fragment) => set(text, node.path, fragment),
    setPort: (text, node, port, value) => setPort(text, node, typeOf(node.type), port, value),
    define: defineSubtree,
  };
}

/** A file that is one node would be taken for a mission if it had a `do` at its top. */
function withRoomForDo(path: Path): Path {
  if (path.length > 0) return path;
  throw new Refusal('That needs a "do" at the top of the file. Wrap the whole tree in a sequence first.');
}

/** Gives a node a path of its own, by moving it under a `do` if its mapping also has what is around it. */
function isolated(text: string, { path, slot, outerKeys }: YamlTreeNode): { text: string; path: Path } {
  if (outerKeys.length === 0) return { text, path: slot };
  const keys = keysIn(nodeAt(text, path));
  const innerKeys = keys.filter((key) => !outerKeys.includes(key));
  let [outer, inner] = [text, ''];
  for (const key of innerKeys) {
    const taken = cut(outer, [...path, key]);
    [outer, inner] = [taken.text, insert(inner, [], key, taken.fragment)];
  }
  return {
    text: insert(outer, withRoomForDo(path), 'do', inner, keys.indexOf(innerKeys[0] ?? '')),
    path: [...path, 'do'],
  };
}

function insertNode(text: string, node: YamlTreeNode, where: Where, fragment: string, label: string): string {
  const { childrenPath = [] } = node;
  if (where === 'into' && node.takes === 'named') return setExactly(text, [...childrenPath, label], fragment);
  if (where === 'into') {
    const children = nodeAt(text, childrenPath);
    if (isBlank(children) || isSeq(children)) return set(text, [...childrenPath, entriesOf(children).length], fragment);
    return insert(nested(text, childrenPath, 0), childrenPath, 1, fragment);
  }
  const alone = isolated(text, node);
  const [index, step] = [alone.path.at(-1), where === 'after' ? 1 : 0];
  if (typeof index === 'number') return insert(alone.text, alone.path.slice(0, -1), index + step, fragment);
  return insert(nested(alone.text, alone.path, 0), alone.path, step, fragment);
}

function removeNode(text: string, node: YamlTreeNode): string {
  const alone = isolated(text, node);
  const key = alone.path.at(-1) ?? '';
  const isOptional = typeof key === 'number' || node.parent?.takes === 'named' || OPTIONAL_KEYS.includes(fold(key));
  return isOptional && node.parent ? remove(alone.text, alone.path) : put(alone.text, alone.path, '');
}

/** A `do` that is left alone gives way to its value. */
function undecorate(text: string, { path, keys }: YamlTreeNode): string {
  const plain = keys.reduce((within, key) => remove(within, [...path, key]), text);
  if (keysIn(nodeAt(plain, path)).join() !== 'do') return plain;
  const taken = take(plain, [...path, 'do'], '0', false);
  return put(taken.text, path, taken.fragment);
}
