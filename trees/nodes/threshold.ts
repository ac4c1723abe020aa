import { z } from 'zod';
import { Unset } from '../expression/values.ts';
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
export const tester = {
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

export function holds(node: Tester): boolean {
  const { memory, bindings } = node;
  if (!bindings.leave) return node.watch('test');
  const [enters, leaves] = [node.watch('test'), node.watch('leave')];
  memory.entered = enters || (memory.entered && !leaves);
  return memory.entered;
}

/** The reason for a failure. */
export const doesNotHold = ({ bindings }: Tester): string => `"${bindings.test?.text}" does not hold`;
