import { isAlias, isMap, isScalar } from 'yaml';
import { fold } from '../../../core/values/names.ts';
import { Refusal } from '../lines.ts';
import { keyOfPort, type NodeType, type Port } from '../vocabulary.ts';
import { put, remove, set } from './edits.ts';
import { asMapping, nested } from './reshape.ts';
import { entriesOf, isBlank, keysIn, nodeAt, type Path } from './source.ts';
import { NAMING_KEYS, type YamlTreeNode } from './tree-outline.ts';
import { typed } from './values.ts';

/** A port stays where it is written. A new one takes the shortest form that changes nothing else. */
export function setPort(text: string, node: YamlTreeNode, type: NodeType | undefined, port: Port, value: string) {
  const written = Object.hasOwn(node.portPaths, port.name) ? node.portPaths[port.name] : undefined;
  if (value === '') return written ? cleared(text, node, written) : text;
  const fragment = typed(value, port.role === 'output' ? 'text' : port.type);
  if (written) return put(text, written, fragment);

  const { path } = node;
  if (isAlias(nodeAt(text, path))) throw new Refusal('This node repeats another. Change that one.');
  const mapping = asMapping(text, path, 'sequence');
  if (port.role === 'beside') return set(mapping, [...path, port.name], fragment);
  const ownKey = node.keys[0] ?? keysIn(nodeAt(mapping, path))[0] ?? '';
  if (port.role === 'input' && needsWith(mapping, node, ownKey))
    return set(mapping, [...path, 'with', port.name], fragment);

  const at = [...path, port.role === 'output' ? 'into' : ownKey];
  const present = nodeAt(mapping, at);
  // The first port needs no name while it is the only one. A scheduler's settings always have theirs.
  const first = type?.ports.find(({ role }) => role === port.role) ?? port;
  const mayGoUnnamed = type && first.name === port.name && (type.name !== 'scheduler' || port.role === 'output');
  if (isBlank(present) && mayGoUnnamed) return set(mapping, at, fragment);
  const named = isBlank(present) || isMap(present) ? mapping : nested(mapping, at, keyOfPort(first));
  return set(named, [...at, keyOfPort(port)], fragment);
}

/** Whether the node's own key is taken: by its name, its children, or a first input that is more than a word. */
function needsWith(text: string, { type, kind, path, portPaths }: YamlTreeNode, ownKey: string): boolean {
  if (NAMING_KEYS.has(fold(ownKey))) return true;
  if (kind !== 'leaf') return kind === 'control' && type !== 'scheduler';
  const at = [...path, ownKey];
  return Object.values(portPaths).some((other) => other.join() === at.join()) && !isScalar(nodeAt(text, at));
}

/** The node's own key stays, and a mapping that is left empty goes. */
function cleared(text: string, { path, keys }: YamlTreeNode, port: Path): string {
  const isOwnKey = (at: Path): boolean => at.length === path.length + 1 && at.at(-1) === keys[0];
  const outer = port.slice(0, -1);
  const emptied = outer.length > path.length && entriesOf(nodeAt(text, outer)).length === 1 ? outer : port;
  return isOwnKey(emptied) ? put(text, emptied, '') : remove(text, emptied);
}
