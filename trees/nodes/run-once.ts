import { defineNode } from '../define-node.ts';
import { likeChild } from './timers.ts';

export const runOnce = defineNode({
  name: 'run-once',
  summary: 'Runs its child until it first finishes, and from then on repeats that result. A halted run does not count.',
  kind: 'decorator',
  memory: null as 'success' | 'failure' | null,
  keepsMemory: true,
  foresee: likeChild,
  tick(node) {
    if (node.memory) return node.memory === 'success' ? 'success' : node.fail('it failed on its only run');
    const status = node.child.tick();
    if (status === 'success' || status === 'failure') node.memory = status;
    if (status !== 'running') node.child.reset();
    return status;
  },
});
