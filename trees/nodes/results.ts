import { z } from 'zod';
import { defineNode } from '../define-node.ts';

export const invert = defineNode({
  name: 'invert',
  summary: "Turns its child's success into failure, and its failure into success.",
  kind: 'decorator',
  foresee: ([child]) => ({
    ...child,
    success: child?.failure ?? true,
    failure: child?.success ?? true,
    dead: undefined,
  }),
  tick(node) {
    const status = node.child.tick();
    if (status === 'success') return node.fail('it succeeded, and is inverted');
    return status === 'failure' ? 'success' : status;
  },
});

export const force = defineNode({
  name: 'force',
  summary: 'Gives the same result however its child finishes.',
  kind: 'decorator',
  inputs: { result: z.enum(['success', 'failure']).describe('The result to give.') },
  foresee([child], { result }) {
    const ends = !child || child.success || child.failure;
    return {
      success: ends && result !== 'failure',
      failure: ends && result !== 'success',
      skipped: child?.skipped ?? false,
    };
  },
  tick(node) {
    const status = node.child.tick();
    if (status === 'running' || status === 'skipped') return status;
    if (node.input('result') === 'success') return 'success';
    return status === 'failure' ? status : node.fail('it is forced to fail');
  },
});

export const succeed = defineNode({
  name: 'succeed',
  summary: 'Succeeds at once.',
  foresee: () => ({ success: true, failure: false }),
  tick: () => 'success',
});

export const fail = defineNode({
  name: 'fail',
  summary: 'Fails at once, with a reason.',
  inputs: { reason: z.string().default('it failed on purpose').describe('What the operator is told.') },
  foresee: () => ({ success: false, failure: true }),
  tick: (node) => node.fail(node.input('reason')),
});
