import { anyPorts } from '../../core/values/ports.ts';
import { defineNode, type NodeDefinition } from '../define-node.ts';
import { likeChild } from './timers.ts';

/** A use of a subtree. Its inputs are written to its own blackboard as it starts, and its outputs read as it succeeds. */
export function subtreeNode(
  name: string,
  inputs: readonly string[],
  outputs: readonly string[],
  startsBlank: boolean,
): NodeDefinition {
  return defineNode({
    name,
    summary: 'A subtree, with a blackboard of its own.',
    kind: 'decorator',
    inputs: anyPorts(inputs),
    outputs: anyPorts(outputs),
    foresee: likeChild,
    tick(node) {
      const inner = node.child.blackboard;
      if (node.status !== 'running') {
        if (startsBlank) inner.restore({});
        for (const input of inputs) inner.set(input, node.input(input));
      }
      const status = node.child.tick();
      if (status === 'success') for (const output of outputs) node.output(output, inner.get(output));
      return status;
    },
  });
}
