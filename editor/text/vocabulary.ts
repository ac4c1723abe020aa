import { fold } from '../../core/values/names.ts';
import type { Field } from '../../language/reference/fields.ts';

export interface Port extends Field {
  /** In YAML, a `value` is all that follows its node's key, and one that is `beside` has a key of its own. */
  readonly role: 'input' | 'output' | 'value' | 'beside';
}

/** Starts the name of an output that would otherwise be that of an input. */
export const INTO = 'into.';

/** The key that YAML writes a port under. */
export const keyOfPort = ({ name }: Port): string => (name.startsWith(INTO) ? name.slice(INTO.length) : name);

/** Something that a tree can name. */
export interface NodeType {
  readonly name: string;
  readonly kind: 'leaf' | 'decorator' | 'control';
  /** Its heading in the palette. */
  readonly group: string;
  readonly summary: string;
  readonly ports: readonly Port[];
  /** Whether it declares no ports, and takes any. */
  readonly takesAnyPort?: boolean;
}

/** What a file can name, the user's own parts included. */
export interface Vocabulary {
  /** The decorators come innermost first. */
  readonly types: readonly NodeType[];
  /** Its keys outside trees, by their paths, as in `robots.*.model` and `walls[].through`. */
  readonly keys: readonly Field[];
}

/** Finds a type by any spelling that `check` accepts. */
export function typeFinder({ types }: Vocabulary): (name: string) => NodeType | undefined {
  const exact = new Map(types.map((type) => [type.name, type]));
  const alike = new Map(types.map((type) => [fold(type.name), type]));
  return (name) => exact.get(name) ?? alike.get(fold(name));
}

/** The words that a port takes, if it takes only those. */
export function choicesOf({ type }: Field): string[] {
  return type === 'true or false' ? ['true', 'false'] : [...type.matchAll(/`([^`]*)`/g)].map(([, word = '']) => word);
}
