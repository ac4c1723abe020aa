import { defineNode } from '../define-node.ts';
import type { Progress } from '../node.ts';
import { likeChild } from './timers.ts';

export const resumable = defineNode({
  name: 'resumable',
  summary:
    'When it is halted, keeps the place of everything below it: steps, loop counts and time left. Next time it carries on from there, and only the skill or machine that was cut off starts again.',
  kind: 'decorator',
  memory: null as Progress | null,
  keepsMemory: true,
  foresee: likeChild,
  tick(node) {
    if (node.memory) node.child.restore(node.memory);
    node.memory = null;
    const status = node.child.tick();
    if (status !== 'running') node.child.reset();
    return status;
  },
  halt(node) {
    node.memory = node.child.save(true);
    // It will carry on, and so repeats no step that has begun.
    node.child.reset();
    node.spent = undefined;
  },
});
