import { InputError, type Place, type Problem, type Problems, startOf } from '../core/files/problem.ts';
import type { Binding } from './binding.ts';
import type { Scope } from './blackboard.ts';
import type { NodeDefinition } from './define-node.ts';

/** A tree as any format's reader gives it. It never changes, so parts can be shared and many live trees made from it. */
export interface Blueprint {
  readonly definition: NodeDefinition;
  /** The name that the file gives it. */
  readonly name?: string | undefined;
  /** Its step in a path, if not its name or its type. With `''` it shares its parent's path. */
  readonly label?: string | undefined;
  readonly inputs: Readonly<Record<string, Binding>>;
  /** For each bound output, the key that it is written to. */
  readonly outputs: Readonly<Record<string, string>>;
  readonly children: readonly Blueprint[];
  /** Gives its children a blackboard of their own. */
  readonly scope?: Scope | undefined;
  /** As in BehaviorTree.CPP, a child's task starts before the one that it replaces is halted, unless it drives. */
  readonly startsBeforeHalting?: boolean | undefined;
  readonly place?: Place | undefined;
  /** Mistakes in it that matter only if it is to run. */
  readonly faults?: readonly Problem[] | undefined;
}

/** Gives the definition that should run in a node's stead, such as a stub. */
export type Substitute = (node: Blueprint) => NodeDefinition | undefined;

/** The limits of a tree once its subtrees are written out. Each decorator counts as a node and as a level. */
export const MOST_NODES = 200_000;
export const DEEPEST_TREE = 500;

export const tooLarge = (place: Place): InputError =>
  InputError.at(place, `The tree has over ${MOST_NODES} nodes, counting each use of a subtree. Make it smaller.`);
export const tooDeep = (place: Place): InputError =>
  InputError.at(place, `The tree nests more than ${DEEPEST_TREE} levels deep. Flatten it.`);

/** Throws an `InputError` if the tree is past a limit. */
export function checkSize(root: Blueprint): void {
  let count = 0;
  const visit = ({ children, place = startOf('tree') }: Blueprint, depth: number): void => {
    if (++count > MOST_NODES) throw tooLarge(root.place ?? place);
    if (depth > DEEPEST_TREE) throw tooDeep(place);
    for (const child of children) visit(child, depth + 1);
  };
  visit(root, 1);
}

/** For a tree that is to run. */
export function reportFaults(root: Blueprint, problems: Problems): void {
  for (const { faults = [] } of new Set(nodesOf(root))) for (const fault of faults) problems.add(fault);
}

/** Every node, depth first. */
export function nodesOf<Node extends { readonly children: readonly Node[] }>(root: Node, found: Node[] = []): Node[] {
  found.push(root);
  for (const child of root.children) nodesOf(child, found);
  return found;
}

export function withSubstitutes(node: Blueprint, substitute: Substitute): Blueprint {
  const children = node.children.map((child) => withSubstitutes(child, substitute));
  const definition = substitute(node);
  // An invariant that names a skill then names its stub.
  return definition
    ? { ...node, name: node.name ?? node.definition.name, definition, children }
    : { ...node, children };
}

export const labelOf = ({ label, name, definition }: Blueprint): string => label ?? name ?? definition.name;

/** The children's steps in a path. Namesakes are told apart by a number: `drive#1`, `drive#2`. */
export function childLabels({ children }: Blueprint): string[] {
  const labels = children.map(labelOf);
  const [totals, seen] = [new Map<string, number>(), new Map<string, number>()];
  for (const label of labels) totals.set(label, (totals.get(label) ?? 0) + 1);
  return labels.map((label) => {
    seen.set(label, (seen.get(label) ?? 0) + 1);
    return totals.get(label) === 1 ? label : `${label}#${seen.get(label)}`;
  });
}
