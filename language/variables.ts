import type { Data, Task } from '../core/kernel/task.ts';
import { OTHER_TREES, OWN_TREE } from '../core/kernel/watch.ts';
import type { Machine } from '../machines/define-machine.ts';
import { probeKeys } from '../machines/probe.ts';
import { keysWrittenBy } from '../trees/check-tree.ts';
import type { TreeTask } from '../trees/tree-task.ts';
import type { Inventory } from './inventory.ts';

/** A key of a machine's context or of a blackboard. */
export interface Variable {
  readonly name: string;
  /** A machine's name, `OWN_TREE` or `OTHER_TREES`. */
  readonly owner: string;
  readonly key: string;
}

/**
 * A robot's variables, by each name that a condition can give them. A blackboard's key hides a machine's, which is also
 * `<machine>.<key>`. A name stands for several if several machines have that key.
 */
export function variablesOf(tree: Task | undefined, { trees, machines }: Inventory): Map<string, Variable[]> {
  const variables = new Map<string, Variable[]>();
  for (const machine of machines) {
    for (const key of contextKeysOf(machine)) {
      const variable = { name: `${machine.name}.${key}`, owner: machine.name, key };
      variables.set(variable.name, [variable]).set(key, [...(variables.get(key) ?? []), variable]);
    }
  }
  const declare = (owner: string, keys: readonly string[]): void => {
    for (const key of keys) variables.set(key, [{ name: key, owner, key }]);
  };
  for (const { inputs, blueprint } of trees)
    declare(OTHER_TREES, [...Object.keys(inputs), ...keysWrittenBy(blueprint).anywhere]);
  if (tree) declare(OWN_TREE, keysWrittenBy((tree as TreeTask).blueprint).outermost);
  return variables;
}

const contextKeysOf = ({ config, inputs }: Machine): Set<string> =>
  new Set([...Object.keys(inputs), ...probeKeys(config.context)]);

/** The value last written to each of some variables of one robot. It outlasts the tree or the machine that wrote it. */
export class Variables {
  /** By name. A write replaces the whole record, so an earlier one can be kept and put back. */
  values: Data = {};
  readonly #variables: readonly Variable[];

  constructor(variables: readonly Variable[]) {
    this.#variables = variables;
  }

  /** As `Watch.write`. Returns whether it concerns any of them. */
  write(owner: string, read: (key: string) => unknown): boolean {
    const before = this.values;
    for (const variable of this.#variables) {
      const value = variable.owner === owner ? read(variable.key) : undefined;
      if (value !== undefined) this.values = { ...this.values, [variable.name]: value };
    }
    return this.values !== before;
  }
}
