import { duration, frequency } from '../../core/values/quantities.ts';
import { defineNode, type Endings, type Forecast } from '../define-node.ts';

/** For a decorator that ends as its child does. */
export const likeChild = ([child]: readonly Endings[]): Forecast => ({
  success: child?.success ?? true,
  failure: child?.failure ?? true,
  skipped: child?.skipped ?? false,
});

/** For a decorator that ends as its child does, or fails by itself. */
export const likeChildOrFailing = (children: readonly Endings[]): Forecast => ({
  ...likeChild(children),
  failure: true,
});

export const timeout = defineNode({
  name: 'timeout',
  summary: 'Halts its child and fails if the child is still running after that long.',
  kind: 'decorator',
  inputs: { after: duration.positive().describe('How long the child may take.') },
  foresee: likeChildOrFailing,
  tick(node) {
    if (node.status !== 'running') node.startTimer(node.input('after'));
    return node.isTiming ? node.child.tick() : node.fail(`timed out after ${node.input('after')} s`);
  },
});

export const delay = defineNode({
  name: 'delay',
  summary: 'Waits that long, then runs its child.',
  kind: 'decorator',
  inputs: { by: duration.describe('How long to wait.') },
  foresee: likeChild,
  tick(node) {
    if (node.status !== 'running') node.startTimer(node.input('by'));
    return node.isTiming ? 'running' : node.child.tick();
  },
});

export const cooldown = defineNode({
  name: 'cooldown',
  summary: 'After its child finishes, fails without running it for that long.',
  kind: 'decorator',
  inputs: { lasting: duration.describe('How long the child rests.') },
  keepsMemory: true,
  foresee: likeChildOrFailing,
  tick(node) {
    if (node.isTiming) return node.fail('it is cooling down');
    const status = node.child.tick();
    if (status === 'running' || status === 'skipped') return status;
    node.child.reset();
    node.startTimer(node.input('lasting'));
    return status;
  },
});

export const rate = defineNode({
  name: 'rate',
  summary: 'Starts its child no more often than that, and waits if it is too soon.',
  kind: 'decorator',
  inputs: { atMost: frequency.describe('How often the child may start.') },
  keepsMemory: true,
  foresee: likeChild,
  tick(node) {
    if (node.child.status !== 'running') {
      if (node.isTiming) return 'running';
      node.startTimer(1 / node.input('atMost'));
    }
    const status = node.child.tick();
    if (status !== 'running') node.child.reset();
    return status;
  },
});
