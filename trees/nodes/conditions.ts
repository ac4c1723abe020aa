import { z } from 'zod';
import { show } from '../../core/values/ports.ts';
import { defineNode } from '../define-node.ts';
import { matchesText, Unset } from '../expression/values.ts';
import type { NodeHandle } from '../node.ts';

type Tester = NodeHandle<
  { test: boolean; leave?: boolean | undefined },
  unknown,
  { entered: boolean; chosen?: number }
>;

/**
 * What the nodes that test a condition have in common. With `leave`, the condition holds from when `test` is true
 * until `leave` is, and it follows the values even while the tree is busy elsewhere.
 */
const tester = {
  inputs: {
    test: z.boolean().describe('The condition or, with `leave`, what makes it start to hold.'),
    leave: z.boolean().optional().describe('What makes it stop holding.'),
  },
  memory: { entered: false } as Tester['memory'],
  keepsMemory: true,
  track(node: Tester): void {
    try {
      if (node.bindings.leave) holds(node);
    } catch (error) {
      // A key need not have been written before the tick reaches this node.
      if (!(error instanceof Unset)) throw error;
    }
  },
};

function holds(node: Tester): boolean {
  const { memory, bindings } = node;
  if (!bindings.leave) return node.watch('test');
  const [enters, leaves] = [node.watch('test'), node.watch('leave')];
  memory.entered = enters || (memory.entered && !leaves);
  return memory.entered;
}

/** The reason for a failure. */
const doesNotHold = ({ bindings }: Tester): string => `"${bindings.test?.text}" does not hold`;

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

function caseFor(value: unknown, cases: readonly string[]): number {
  const match = cases.findIndex((text) => matchesText(value, text));
  return match < 0 ? cases.length : match;
}

export const switchNode = defineNode({
  name: 'switch',
  summary:
    'Runs the case that matches a value, or the default. It chooses anew at every tick, and halts the old case first. With no match and no default it fails.',
  kind: 'control',
  inputs: {
    value: z.unknown().describe('What is compared with each case.'),
    cases: z.array(z.string()).describe('One for each child. A further child is the default.'),
  },
  chooses: ({ value, cases }) => (value !== undefined && Array.isArray(cases) ? caseFor(value, cases) : undefined),
  tick(node) {
    const value = node.watch('value');
    const chosen = node.children[caseFor(value, node.input('cases'))];
    if (!chosen) return node.fail(`there is no case for ${show(value)}`);
    node.resetChildren(chosen);
    return chosen.tick();
  },
});
