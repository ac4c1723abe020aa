import { defineNode } from '../define-node.ts';
import { doesNotHold, holds, tester } from './threshold.ts';

export const condition = defineNode({
  ...tester,
  name: 'condition',
  summary: 'Succeeds if a condition holds, and fails if not.',
  foresee: (_, { test }) => ({ success: test !== false, failure: test !== true }),
  tick: (node) => (holds(node) ? 'success' : node.fail(doesNotHold(node))),
});

export const waitUntil = defineNode({
  ...tester,
  name: 'wait-until',
  summary: 'Waits until a condition holds, then succeeds.',
  foresee: (_, { test }) => ({ success: test !== false, failure: false }),
  tick: (node) => (holds(node) ? 'success' : 'running'),
});
