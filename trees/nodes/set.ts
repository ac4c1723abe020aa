import { z } from 'zod';
import { defineNode } from '../define-node.ts';

export const set = defineNode({
  name: 'set',
  summary: 'Writes values to the blackboard, and succeeds. All are worked out before any is written.',
  inputs: { values: z.record(z.string(), z.unknown()).describe('Each key with its new value.') },
  foresee: () => ({ success: true, failure: false }),
  tick(node) {
    for (const [key, value] of Object.entries(node.input('values'))) node.blackboard.set(key, value);
    return 'success';
  },
});
