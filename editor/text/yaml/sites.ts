import { type Span, spanAt } from '../lines.ts';
import { entriesOf, entryIn, type Path, type YamlNode } from './source.ts';

/** A place in the file where a value may stand. */
export interface Site {
  readonly node: YamlNode;
  readonly path: Path;
  /** What it is to its parent, such as `then`. */
  readonly role?: string | undefined;
  /** Where it is shown in the text while it is blank. */
  readonly near: Span;
}

export function siteIn(outer: Site, key: string | number, role?: string): Site {
  const entry = entryIn(outer.node, key);
  const near = entry ? spanAt(entry.to) : outer.near;
  return { node: entry?.value, path: [...outer.path, entry?.key ?? key], role, near };
}

/** The items of a list, or the values of a mapping with their keys as roles. */
export const sitesIn = (outer: Site): Site[] =>
  entriesOf(outer.node).map(({ key }) => siteIn(outer, key, typeof key === 'string' ? key : undefined));
