import { defineNode } from '../define-node.ts';
import type { Status } from '../node.ts';

export const race = defineNode({
  name: 'race',
  summary: 'Runs its children at the same time. The first to finish gives the result, and the rest are halted.',
  kind: 'control',
  concurrent: true,
  foresee: (children) => ({
    success: children.some(({ success }) => success),
    failure: children.some(({ failure }) => failure),
    skipped: children.every(({ skipped }) => skipped),
  }),
  tick(node) {
    let result: Status = 'skipped';
    for (const child of node.children) {
      const status = child.tick();
      if (status === 'success' || status === 'failure') return status;
      if (status === 'running') result = status;
    }
    return result;
  },
});
