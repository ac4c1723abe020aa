import { isAlias, isMap, isSeq } from 'yaml';
import { put, set, take } from './edits.ts';
import { isBlank, nodeAt, type Path } from './source.ts';
import { quoted, shown } from './values.ts';

/** Makes the value at a path the one entry of a new mapping or, if `key` is 0, of a new list. */
export function nested(text: string, path: Path, key: string | 0): string {
  const taken = take(text, path, '0', false);
  return set(put(taken.text, path, key === 0 ? '- 0' : `${quoted(key)}: 0`), [...path, key], taken.fragment);
}

/** Writes a node so that keys can stand beside it. A list goes under `listKey`, and an alias under `do`. */
export function asMapping(text: string, path: Path, listKey: string): string {
  const node = nodeAt(text, path);
  if (isMap(node) || isBlank(node)) return text;
  if (isAlias(node)) return nested(text, path, 'do');
  return isSeq(node) ? nested(text, path, listKey) : put(text, path, `${quoted(shown(text, node))}:`);
}
