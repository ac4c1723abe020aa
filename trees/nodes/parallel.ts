import { z } from 'zod';
import { defineNode } from '../define-node.ts';
import type { Status } from '../node.ts';

export const parallel = defineNode({
  name: 'parallel',
  summary:
    'Runs its children at the same time. Succeeds once enough have succeeded, fails once too few are left, and halts the rest.',
  kind: 'control',
  inputs: { successes: z.int().positive().optional().describe('How many must succeed. By default, all.') },
  concurrent: true,
  memory: { skipped: [] as number[] },
  foresee: (children, { successes = children.length }) => ({
    success: children.filter(({ success, skipped }) => success || skipped).length >= Math.min(successes, 1),
    failure: children.some(({ failure }) => failure),
    skipped: children.every(({ skipped }) => skipped),
    mistake:
      successes > children.length
        ? `${successes} successes cannot come from ${children.length} children. Ask for fewer.`
        : undefined,
  }),
  tick(node) {
    const { children, memory } = node;
    const wanted = node.input('successes') ?? children.length;
    if (wanted > children.length) throw new Error(`${wanted} successes cannot come from ${children.length} children`);
    let successes = children.filter(({ status }) => status === 'success').length;
    let failures = children.filter(({ status }) => status === 'failure').length;

    for (const [index, child] of children.entries()) {
      if (child.status === 'success' || child.status === 'failure' || memory.skipped.includes(index)) continue;
      const status = child.tick();
      if (status === 'success') successes += 1;
      if (status === 'failure') failures += 1;
      if (status === 'skipped') memory.skipped.push(index);
      const taking = children.length - memory.skipped.length;
      if (taking === 0) return 'skipped';
      if (successes >= Math.min(wanted, taking)) return 'success';
      if (taking - failures < Math.min(wanted, taking)) return 'failure';
    }
    return 'running';
  },
});

export const race = defineNode({
  name: 'race',
  summary: 'Runs its children at the same time. The first to finish gives the result, and the rest are halted.',
  kind: 'control',
  concurrent: true,
  foresee: (children) => ({
    success: children.some(({ success }) => success),
    failure: children.some(({ failure }) => failure),
    skipped: children.every(({ skipped }) => skipped),
  }),
  tick(node) {
    let result: Status = 'skipped';
    for (const child of node.children) {
      const status = child.tick();
      if (status === 'success' || status === 'failure') return status;
      if (status === 'running') result = status;
    }
    return result;
  },
});
