import { CUT_OFF } from '../../core/kernel/cut-off.ts';
import { type Data, runTask, type Task, TaskFailure } from '../../core/kernel/task.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { defineNode, type NodeDefinition } from '../define-node.ts';
import { type Blame, type NodeHandle, scopeOf } from '../node.ts';
import type { TreeNode } from '../tree-node.ts';
import { permitsOf } from './permits.ts';

/** How the task ended. It is memory, so a result that a pre-emption overtakes is still there after a resume. */
type Ending = { readonly outputs: Data } | { readonly blame: Blame } | null;

/** A leaf that runs a skill, a machine or a tree. */
export function taskNode(task: Task): NodeDefinition & { readonly task: Task } {
  const definition = defineNode({
    name: task.name,
    summary: task.summary,
    inputs: task.inputs,
    outputs: task.outputs,
    memory: null as Ending,
    outline: (inputs) => ({ call: { task, inputs } }),
    tick(node) {
      if (!node.memory && !node.isHolding) {
        // A `resumable` has come back to it. After a restart, the task's own savepoint tells how far it had come.
        if (node.status === 'running' && (task.atMostOnce || node.branch.isSpent) && !wasSaved(node))
          return node.fail(CUT_OFF);
        start(task, node);
      }
      if (!node.memory) return 'running';
      if ('blame' in node.memory) {
        node.blame = node.memory.blame;
        return 'failure';
      }
      for (const [name, value] of Object.entries(node.memory.outputs)) node.output(name, value);
      return 'success';
    },
    // The leaf is halted before its first tick after a restart. Its task must be halted too, since it may owe clean-ups.
    halt: (node) => wasSaved(node) && start(task, node),
  });
  return { ...definition, task, ...(task.takesAnyInput && { anyPorts: true }) };
}

const wasSaved = ({ host, id }: NodeHandle): boolean => host.scope?.savepoint?.holds(id) ?? false;

function start(task: Task, node: NodeHandle<Data, Data, Ending>): void {
  const outer = scopeOf(node);
  const savepoint = outer.savepoint?.open(node.id);
  const once = node.isUnder('at-most-once') ? { isSpent: true } : outer.once;
  const { path, branch } = node;
  const isReplacing = (): boolean => outer.isReplacing?.() || (node as TreeNode).isReplacing;
  const scope = { ...outer, ...permitsOf(node), path, branch, savepoint, once, isReplacing };
  const inputs = mapValues(node.bindings, (binding, name) =>
    savepoint?.inputs && !binding.fixed ? savepoint.inputs[name] : binding.evaluate(node),
  );
  if (savepoint)
    savepoint.inputs = Object.fromEntries(Object.entries(inputs).filter(([name]) => !node.bindings[name]?.fixed));
  let isStarting = true;
  const end = (ending: Ending): void => {
    node.memory = ending;
    if (!isStarting) node.wake();
  };
  const running = runTask(task, scope, inputs).subscribe({
    next: (outputs) => end({ outputs }),
    error(error) {
      const { path, reason } = TaskFailure.from(error, scope);
      end({ blame: { path, reason } });
    },
  });
  isStarting = false;
  node.hold(() => {
    running.unsubscribe();
    if (branch.isSpent) outer.keeping?.onceTasks.add(task.name);
  });
}
