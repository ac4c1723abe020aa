import { fold } from '../../core/values/names.ts';
import { remove, set } from './yaml/edits.ts';
import { asMapping } from './yaml/reshape.ts';
import { entryAt, isBlank, keysIn, nodeAt, type Path } from './yaml/source.ts';
import { typed } from './yaml/values.ts';

/** A mission reads best with its trees last, in this order. */
const LAST_KEYS = ['subtrees', 'robots', 'do'];
const rankOf = (key: string | number): number => LAST_KEYS.indexOf(fold(String(key)));

/** Gives a key a value. A new key goes before the trees. */
export function setInOrder(text: string, path: Path, fragment: string): string {
  const depth = path.findIndex((_, index) => !entryAt(text, path.slice(0, index + 1)));
  const index = keysIn(nodeAt(text, path.slice(0, depth))).findIndex((key) => rankOf(key) > rankOf(path[depth] ?? ''));
  return set(text, path, fragment, index < 0 ? undefined : index);
}

/** Sets a value from a form, given the type of its field. A blank one removes the key. */
export const setTyped = (text: string, path: Path, value: string, type: string): string =>
  value.trim() === '' ? remove(text, path) : setInOrder(text, path, typed(value.trim(), type));

/** Sets a subtree's `params` or `outputs`, which stand beside its node. */
export function declare(text: string, subtree: string, key: string, names: string): string {
  const path = ['subtrees', subtree];
  const mapping = isBlank(nodeAt(text, path)) ? set(text, [...path, 'do'], '') : asMapping(text, path, 'do');
  return setTyped(mapping, [...path, key], names, 'list');
}
