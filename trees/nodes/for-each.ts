import { z } from 'zod';
import { defineNode } from '../define-node.ts';

export const forEach = defineNode({
  name: 'for-each',
  summary:
    'Runs its child once for each item of a list, as the list was at the start. Fails as soon as the child fails.',
  kind: 'decorator',
  inputs: { items: z.array(z.unknown()).describe('The list.') },
  outputs: { item: z.unknown().describe('The current item.'), index: z.int().describe('Its position, from 0.') },
  memory: { items: [] as unknown[], index: 0 },
  foresee: ([child]) => ({ success: true, failure: child?.failure ?? true }),
  tick(node) {
    const { memory, child } = node;
    if (node.status !== 'running') memory.items = [...node.input('items')];
    while (memory.index < memory.items.length) {
      const wasRunning = child.status === 'running';
      // A loop in another branch may have used the same keys since the last tick.
      for (const [name, value] of [
        ['item', memory.items[memory.index]],
        ['index', memory.index],
      ] as const) {
        const key = node.outputKeys[name];
        if (key !== undefined && (!wasRunning || node.blackboard.get(key) !== value)) node.blackboard.set(key, value);
      }
      const status = child.tick();
      if (status === 'running' || status === 'failure') return status;
      child.reset();
      memory.index += 1;
      if (wasRunning || memory.index === memory.items.length) continue;
      node.wake();
      return 'running';
    }
    return 'success';
  },
});
