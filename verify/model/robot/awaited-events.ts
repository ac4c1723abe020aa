import type { AnyMachineSnapshot, AnyStateNode } from 'xstate';
import type { Task } from '../../../core/kernel/task.ts';
import { inventoryOf } from '../../../language/inventory.ts';
import { stateNodesOf } from '../../../machines/state-graph.ts';
import type { Blueprint } from '../../../trees/blueprint.ts';
import type { Cursor } from '../../../trees/nodes/sequences.ts';
import type { TreeNode } from '../../../trees/tree-node.ts';
import { receivesOf } from './environment.ts';

/** With any sequence or subtree, the nodes that never start a child twice in one run. */
const ONE_PASS = ['robot', 'if', 'race', 'parallel', 'timeout', 'deadline', 'force', 'invert', 'delay', 'finally'];

/** Tells, from the files alone, the events that a robot could still act on. `*` is any. It errs toward too many. */
export class AwaitedEvents {
  readonly #tasks: ReadonlyMap<string, Task>;
  readonly #known = new Map<object, readonly string[]>();

  constructor(tasks: ReadonlyMap<string, Task>) {
    this.#tasks = tasks;
  }

  /** `snapshotAt` gives the state of the machine that a leaf is running. */
  below(node: TreeNode, snapshotAt: (path: string) => AnyMachineSnapshot | undefined): readonly string[] {
    const { blueprint, children, status, memory, path, type } = node;
    if (status !== 'running') return this.#ofTree(blueprint);
    const snapshot = children.length === 0 ? snapshotAt(path) : undefined;
    if (snapshot) return [...snapshot._nodes.flatMap((state) => this.#fromState(state)), ...this.#ofTasksIn(blueprint)];
    const at = blueprint.definition.stored && (memory as Cursor | undefined)?.currentChild;
    if (at === undefined && !blueprint.scope && !ONE_PASS.includes(type)) return this.#ofTree(blueprint);
    return [...new Set(children.slice(at).flatMap((child) => this.below(child, snapshotAt)))];
  }

  #ofTree(blueprint: Blueprint): readonly string[] {
    return this.#once(blueprint, () => this.#eventsOf(blueprint, 0));
  }

  /** For a leaf that runs a machine: those of what the machine may run. */
  #ofTasksIn(blueprint: Blueprint): readonly string[] {
    return this.#once(blueprint.definition, () => this.#eventsOf(blueprint, 1));
  }

  #eventsOf(blueprint: Blueprint, firstMachine: number): string[] {
    const tree = { kind: 'tree', blueprint } as unknown as Task;
    const { nodes, machines } = inventoryOf(tree, this.#tasks);
    const states = machines.slice(firstMachine).flatMap(({ logic }) => stateNodesOf(logic.root));
    const restarts = nodes.flatMap(({ inputs }) => (inputs.restart ? '*' : []));
    return [...receivesOf(nodes).map(({ event = '*' }) => event), ...restarts, ...states.flatMap(eventsOfState)];
  }

  /** Those of an active state, and of all that its own transitions can lead to. */
  #fromState(active: AnyStateNode): readonly string[] {
    return this.#once(active, () => {
      const reached = new Set([active]);
      for (const state of reached)
        for (const { target = [], reenter } of [...[...state.transitions.values()].flat(), ...(state.always ?? [])])
          for (const next of target) for (const entered of enteredBy(state, next, reenter)) reached.add(entered);
      return [...reached].flatMap(eventsOfState);
    });
  }

  #once(key: object, find: () => string[]): readonly string[] {
    if (!this.#known.has(key)) this.#known.set(key, [...new Set(find())]);
    return this.#known.get(key) as string[];
  }
}

/** A guard of `always` is asked again at every event. */
const eventsOfState = ({ transitions, always }: AnyStateNode): string[] =>
  [...transitions.keys(), ...(always?.some(({ guard }) => guard) ? ['*'] : [])].map((event) =>
    event.endsWith('*') ? '*' : event,
  );

/** The target, all within it and around it, and the other regions of each parallel state that may be entered anew. */
function enteredBy(source: AnyStateNode, target: AnyStateNode, reenters: boolean): AnyStateNode[] {
  const entered = stateNodesOf(target.type === 'history' ? (target.parent as AnyStateNode) : target);
  for (let region = target, above = target.parent; above; region = above, above = above.parent) {
    const staysInRegion = !reenters && region !== target && region !== source && stateNodesOf(region).includes(source);
    entered.push(...(above.type === 'parallel' && !staysInRegion ? stateNodesOf(above) : [above]));
  }
  return entered;
}
