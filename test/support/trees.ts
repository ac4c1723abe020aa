import { Problems } from '../../core/files/problem.ts';
import { readTrees } from '../../trees/formats/read-tree.ts';
import { taskNode } from '../../trees/nodes/task-node.ts';
import { treeTask } from '../../trees/tree-task.ts';

/** A tree's text as a task for the workbench. `uses` are skills, machines and nodes. */
export function treeOf(text, uses = [], format = 'yaml') {
  const problems = new Problems();
  const nodes = new Map(uses.map((used) => [used.name, used.tick ? used : taskNode(used)]));
  const { trees, main } = readTrees(text, format, { file: 'tree', problems, nodes, lenient: false });
  problems.throwIfErrors();
  return treeTask({ name: 'tree', blueprint: trees.get(main) });
}
