export interface Entry {
  /** `undefined` while nothing has been written. */
  value: unknown;
  /** How many times it has been written. */
  version: number;
  /** Whether a waiting node depends on it, so that a change should wake the tree. */
  watched: boolean;
  /** For formats whose entries keep their type. */
  type?: string;
}

/** How a subtree's keys reach its parent's. Nothing else is inherited. */
export interface Scope {
  /** For an inner key, the parent's key that it stands for. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** The inner entries that it starts with. */
  readonly values?: Readonly<Record<string, unknown>>;
  /** Whether every other key is the parent's, except those that start with `_`. */
  readonly autoremap?: boolean;
  /** Whether its node clears it at each start, so that nothing in it outlasts a run. */
  readonly startsBlank?: boolean;
}

export type WriteListener = (key: string, entry: Entry, changed: boolean) => void;

/**
 * The values that a tree's nodes share. Each subtree has a blackboard of its own, and `@key` reaches the outermost.
 *
 * @example
 * tree.blackboard.set('goal', 'kitchen');
 */
export class Blackboard {
  /** @internal They hear of each write, in every scope of the tree. */
  readonly listeners: Set<WriteListener>;
  readonly #entries = new Map<string, Entry>();
  readonly #aliases: ReadonlyMap<string, string>;
  readonly #autoremap: boolean;
  readonly #parent: Blackboard | undefined;
  readonly #root: Blackboard;

  /** @internal */
  constructor({ aliases = {}, values = {}, autoremap = false }: Scope = {}, parent?: Blackboard) {
    this.#parent = parent;
    this.#root = parent ? parent.#root : this;
    this.listeners = parent?.listeners ?? new Set();
    this.#aliases = new Map(Object.entries(aliases));
    this.#autoremap = autoremap;
    for (const [key, value] of Object.entries(values)) this.#entries.set(key, { value, version: 1, watched: false });
  }

  get(key: string): unknown {
    return this.find(key)?.value;
  }

  set(key: string, value: unknown): void {
    const entry = this.entry(key);
    const changed = entry.value !== value;
    entry.value = value;
    entry.version += 1;
    for (const listener of this.listeners) listener(key, entry, changed);
  }

  /** Removes an entry of this scope. Aliases and `@` are not followed. */
  unset(key: string): void {
    this.#entries.delete(key);
  }

  /** The entry that `key` means here, if it exists. */
  find(key: string): Entry | undefined {
    return this.#resolve(key, false);
  }

  /** The entry that `key` means here. If there is none, an empty one is made in the scope that owns the key. */
  entry(key: string): Entry {
    return this.#resolve(key, true) as Entry;
  }

  /** The keys that can be read here. */
  keys(): string[] {
    const inherited = this.#autoremap ? (this.#parent?.keys() ?? []) : [];
    return [...new Set([...this.#entries.keys(), ...this.#aliases.keys(), ...inherited])];
  }

  /** @internal A view that keeps the present entries though this scope is cleared, and the present values of the `frozen` keys. */
  retain(frozen: readonly string[]): Blackboard {
    const view = new Blackboard({ autoremap: true }, this);
    for (const [key, entry] of this.#entries) view.#entries.set(key, entry);
    for (const key of frozen) view.#entries.set(key, { ...this.entry(key) });
    return view;
  }

  /** This scope's own entries. */
  save(): Record<string, Entry> {
    return Object.fromEntries([...this.#entries].map(([key, entry]) => [key, { ...entry }]));
  }

  restore(entries: Readonly<Record<string, Entry>>): void {
    this.#entries.clear();
    this.adopt(entries);
  }

  /** @internal The entries that can be read here, but for those that `other` shares. */
  saveApartFrom(other: Blackboard | undefined): Record<string, Entry> {
    const apart = this.keys().filter((key) => this.find(key) && this.find(key) !== other?.find(key));
    return Object.fromEntries(apart.map((key) => [key, { ...this.entry(key) }]));
  }

  /** @internal Makes copies of these entries its own. */
  adopt(entries: Readonly<Record<string, Entry>>): void {
    for (const [key, entry] of Object.entries(entries)) this.#entries.set(key, { ...entry });
  }

  #resolve(key: string, create: boolean): Entry | undefined {
    if (key.startsWith('@')) return this.#root.#resolve(key.slice(1), create);
    let entry = this.#entries.get(key);
    if (entry) return entry;
    const outer = this.#aliases.get(key) ?? (this.#autoremap && !key.startsWith('_') ? key : undefined);
    if (this.#parent && outer !== undefined) return this.#parent.#resolve(outer, create);
    if (!create) return undefined;
    entry = { value: undefined, version: 0, watched: false };
    this.#entries.set(key, entry);
    return entry;
  }
}
