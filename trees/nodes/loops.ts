import { z } from 'zod';
import { defineNode } from '../define-node.ts';
import { mustGiveUp } from './once.ts';

export function count(least: number) {
  const error = `Write a whole number from ${least} up, or "forever".`;
  return z.union([z.int().min(least, { error }), z.literal('forever')], { error });
}

function loop(name: string, summary: string, againAfter: 'success' | 'failure') {
  return defineNode({
    name,
    summary,
    kind: 'decorator',
    inputs: { times: count(againAfter === 'success' ? 0 : 1).describe('A whole number, or `forever`.') },
    memory: 0,
    foresee: ([child = { success: true, failure: true }], { times }) => ({
      ...child,
      [againAfter]: times !== 'forever' && (times === undefined || times === 0 || child[againAfter]),
      dead: times === 0 ? { child: 0, why: 'it is repeated 0 times' } : undefined,
    }),
    tick(node) {
      const times = node.input('times');
      const limit = times === 'forever' ? Number.POSITIVE_INFINITY : times;
      while (node.memory < limit) {
        const wasRunning = node.child.status === 'running';
        const status = node.child.tick();
        if (status !== againAfter || (status === 'failure' && mustGiveUp(node, node.child))) return status;
        node.child.reset();
        // An endless loop keeps no count, so that `verify` can tell that it has come round.
        if (times !== 'forever') node.memory += 1;
        if (status === 'failure' && node.memory < limit) node.branch.repeat();
        if (wasRunning || node.memory >= limit) continue;
        // A child that took no time must not hold up the tree. An endless loop of them waits for the next tick.
        if (times !== 'forever') node.wake();
        return 'running';
      }
      if (againAfter === 'failure' && node.blame && limit > 1)
        node.blame = { ...node.blame, reason: `${node.blame.reason} (tried ${limit} times)` };
      return againAfter;
    },
  });
}

export const repeat = loop(
  'repeat',
  'Runs its child until it has succeeded that many times. Fails as soon as it fails.',
  'success',
);

export const retry = loop(
  'retry',
  'Runs its child until it succeeds, up to that many tries in all, the first included. Then fails with its reason.',
  'failure',
);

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
      for (const [name, value] of Object.entries({ item: memory.items[memory.index], index: memory.index })) {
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
