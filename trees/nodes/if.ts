import { defineNode } from '../define-node.ts';
import { holds, tester } from './threshold.ts';

export const ifNode = defineNode({
  ...tester,
  name: 'if',
  summary:
    'Tests a condition once, then runs `then` or `else` and gives its result. If it is false and there is no `else`, it succeeds.',
  kind: 'control',
  foresee: (children, { test }) => ({
    success: children.length < 2 || children.some(({ success }) => success),
    failure: children.some(({ failure }) => failure),
    skipped: children.some(({ skipped }) => skipped),
    dead:
      test === undefined || !children[Number(test)]
        ? undefined
        : { child: Number(test), why: `the condition is always ${test}` },
  }),
  chooses: ({ test }) => (typeof test === 'boolean' ? Number(!test) : undefined),
  tick(node) {
    if (node.status !== 'running') node.memory.chosen = holds(node) ? 0 : 1;
    const status = node.children[node.memory.chosen ?? 0]?.tick() ?? 'success';
    if (status !== 'running') node.resetChildren();
    return status;
  },
});
