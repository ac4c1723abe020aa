import { type Data, runTask, type Task, TaskFailure } from '../../core/task.ts';
import { defineNode, type NodeDefinition } from '../define-node.ts';
import { type Blame, scopeOf } from '../node.ts';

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
        const scope = { ...scopeOf(node), path: node.path };
        const inputs = Object.fromEntries(
          Object.entries(node.bindings).map(([name, binding]) => [name, binding.evaluate(node)]),
        );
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
        node.hold(() => running.unsubscribe());
      }
      if (!node.memory) return 'running';
      if ('blame' in node.memory) {
        node.blame = node.memory.blame;
        return 'failure';
      }
      for (const [name, value] of Object.entries(node.memory.outputs)) node.output(name, value);
      return 'success';
    },
  });
  return { ...definition, task };
}
