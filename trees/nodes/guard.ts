import { defineNode } from '../define-node.ts';
import { doesNotHold, holds, tester } from './threshold.ts';

export const guard = defineNode({
  ...tester,
  name: 'guard',
  summary: 'Runs its child only while a condition holds. When it does not, the child is halted and the guard fails.',
  kind: 'decorator',
  foresee: ([child], { test }) => ({
    success: child?.success ?? true,
    failure: true,
    skipped: child?.skipped ?? false,
    dead: test === false ? { child: 0, why: 'its guard is always false' } : undefined,
  }),
  chooses: ({ test }) => (typeof test === 'boolean' ? Number(!test) : undefined),
  tick(node) {
    const status = holds(node) ? node.child.tick() : node.fail(doesNotHold(node));
    if (status !== 'running') node.child.reset();
    return status;
  },
});
