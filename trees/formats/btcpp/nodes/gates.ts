import { z } from 'zod';
import { type Ports, parsePort } from '../../../../core/values/ports.ts';
import { defineNode } from '../../../define-node.ts';
import { answer, type BuiltIn, lingerIfRunning, statusPort, tickAndReset } from './built-in.ts';

export const runOnce: BuiltIn = defineNode({
  name: 'RunOnce',
  summary: 'Runs its child until it first finishes. From then on it is skipped, or repeats that result.',
  kind: 'decorator',
  inputs: { then_skip: z.boolean().default(true) },
  memory: null as 'success' | 'failure' | null,
  keepsMemory: true,
  tick(node) {
    if (node.memory)
      return node.input('then_skip') ? 'skipped' : answer(node, node.memory, 'it failed on its only run');
    const status = tickAndReset(node.child);
    if (status === 'success' || status === 'failure') node.memory = status;
    return status === 'skipped' ? node.linger() : status;
  },
});

export const precondition: BuiltIn = {
  ...defineNode({
    name: 'Precondition',
    summary: 'Runs its child if a script is true, and does not test again until the child has finished.',
    kind: 'decorator',
    inputs: { if: z.boolean().describe('A script such as "count < 3".'), else: statusPort.prefault('FAILURE') },
    // Whether the test has been passed. As in BehaviorTree.CPP, a halt does not undo that.
    memory: false,
    keepsMemory: true,
    tick(node) {
      node.memory ||= node.watch('if');
      if (!node.memory) return answer(node, node.input('else'), `"${node.bindings.if?.text}" does not hold`);
      const status = tickAndReset(node.child);
      node.memory = status === 'running' || status === 'skipped';
      return lingerIfRunning(node, status);
    },
  }),
  syntax: { if: 'test' },
};

function blackboardCheck(name: string, type: Ports[string]): BuiltIn {
  return defineNode({
    name,
    summary: 'Runs its child while two values are equal. When they are not, halts it and gives the chosen status.',
    kind: 'decorator',
    inputs: { value_A: z.unknown(), value_B: z.unknown(), return_on_mismatch: statusPort.prefault('FAILURE') },
    tick(node) {
      const [a, b] = [parsePort(type, node.watch('value_A')), parsePort(type, node.watch('value_B'))];
      if (a.ok && b.ok && a.value === b.value) return node.child.tick();
      node.child.reset();
      const { value_A, value_B } = node.bindings;
      return answer(node, node.input('return_on_mismatch'), `${value_A?.text} is not ${value_B?.text}`);
    },
  });
}

/** Version 3's guards. */
export const BLACKBOARD_CHECKS: readonly BuiltIn[] = [
  blackboardCheck('BlackboardCheckInt', z.int()),
  blackboardCheck('BlackboardCheckDouble', z.number()),
  blackboardCheck('BlackboardCheckString', z.string()),
  blackboardCheck('BlackboardCheckBool', z.boolean()),
];
