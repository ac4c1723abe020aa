import type { Skill } from '../core/contracts/define-skill.ts';
import type { Task } from '../core/kernel/task.ts';
import type { Machine } from '../machines/define-machine.ts';
import { tasksOf } from '../machines/sources.ts';
import { type Found, type StateConfig, statesOf } from '../machines/state-graph.ts';
import { type Blueprint, nodesOf } from '../trees/blueprint.ts';
import type { TreeTask } from '../trees/tree-task.ts';

/** All that one robot could run, through any depth of nesting. */
export interface Inventory {
  readonly nodes: readonly Blueprint[];
  readonly trees: readonly TreeTask[];
  readonly machines: readonly Machine[];
  readonly skills: readonly Skill[];
  readonly states: readonly Found<StateConfig>[];
}

/** What a leaf runs, if it runs a task. */
export const taskOf = ({ definition }: Blueprint): Task | undefined => (definition as { task?: Task }).task;

/** `tasks` holds what the machines invoke. */
export function inventoryOf(root: Task | undefined, tasks: ReadonlyMap<string, Task>): Inventory {
  const found = new Set(root && [root]);
  const nodes: Blueprint[] = [];
  const states: Found<StateConfig>[] = [];
  // A set's iterator goes on to what is added meanwhile.
  for (const task of found) {
    const ownNodes = task.kind === 'tree' ? nodesOf((task as TreeTask).blueprint) : [];
    const ownStates = task.kind === 'machine' ? statesOf((task as Machine).config) : [];
    const invoked = task.kind === 'machine' ? tasksOf((task as Machine).logic).map(({ name }) => tasks.get(name)) : [];
    for (const inner of [...ownNodes.map(taskOf), ...invoked]) if (inner) found.add(inner);
    for (const node of ownNodes) nodes.push(node);
    for (const state of ownStates) states.push(state);
  }
  const ofKind = <Kind extends Task>(kind: Kind['kind']) => [...found].filter((task) => task.kind === kind) as Kind[];
  return {
    nodes,
    states,
    trees: ofKind<TreeTask>('tree'),
    machines: ofKind<Machine>('machine'),
    skills: ofKind<Skill>('skill'),
  };
}
