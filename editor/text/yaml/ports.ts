import { isMap, isScalar } from 'yaml';
import { fold } from '../../../core/values/names.ts';
import type { NodeType, Port } from '../vocabulary.ts';
import { put, remove, set } from './edits.ts';
import { asMapping, nested } from './reshape.ts';
import { entriesOf, isBlank, nodeAt, type Path } from './source.ts';
import { NAMING_KEYS, type YamlTreeNode } from './tree-outline.ts';
import { typed } from './values.ts';

/** A port stays where it is written. A new one takes the shortest form that changes nothing else. */
export function setPort(
  text: string,
  node: YamlTreeNode,
  type: NodeType | undefined,
  port: Port,
  value: string,
): string {
  const written = Object.hasOwn(node.portPaths, port.name) ? node.portPaths[port.name] : undefined;
  if (value === '') return written ? cleared(text, node, written) : text;
  const fragment = typed(value, port.role === 'output' ? 'text' : port.type);
  if (written) return put(text, written, fragment);

  const { path, keys } = node;
  const mapping = asMapping(text, path, 'sequence');
  if (port.role === 'beside') return set(mapping, [...path, port.name], fragment);
  const [key = String(entriesOf(nodeAt(mapping, path))[0]?.key)] = keys;
  const at = [...path, port.role === 'output' ? 'into' : key];
  const present = nodeAt(mapping, at);
  const first = type?.ports.find(({ role }) => role === port.role)?.name;
  const addToMapping = (): string =>
    set(isBlank(present) || isMap(present) ? mapping : nested(mapping, at, first ?? ''), [...at, port.name], fragment);

  const isScheduler = type?.name === 'scheduler';
  const hasValue = !NAMING_KEYS.has(fold(key)) && (node.kind !== 'control' || port.role === 'value' || isScheduler);
  if (port.role === 'input' && !hasValue) return set(mapping, [...path, 'with', port.name], fragment);
  if (port.name === first && isBlank(present) && !(isScheduler && port.role === 'input'))
    return set(mapping, at, fragment);
  const isShort = Object.values(node.portPaths).some((other) => other.join() === at.join());
  const staysShort = isShort && port.role === 'input' && node.kind === 'leaf' && !isScalar(present);
  return staysShort ? set(mapping, [...path, 'with', port.name], fragment) : addToMapping();
}

/** The node's own key stays, and a mapping that is left empty goes. */
function cleared(text: string, { path, keys }: YamlTreeNode, port: Path): string {
  const isOwnKey = (at: Path): boolean => at.length === path.length + 1 && at.at(-1) === keys[0];
  const outer = port.slice(0, -1);
  const emptied = outer.length > path.length && entriesOf(nodeAt(text, outer)).length === 1 ? outer : port;
  return isOwnKey(emptied) ? put(text, emptied, '') : remove(text, emptied);
}
