import { z } from 'zod';
import { defineNode } from '../../define-node.ts';
import type { NodeHandle } from '../../node.ts';
import { passThrough } from '../../nodes/permits.ts';
import { fallback } from '../../nodes/sequences.ts';

/** A loop of children that take no time gives way after this many passes, so that it cannot hang the robot. */
const MOST_PASSES_A_TICK = 1000;

/** An index below `count`, from the run's seed. */
export const drawIndex = ({ host }: Pick<NodeHandle, 'host'>, count: number): number =>
  Math.floor(host.random.uniform(0, count));

export const selector = { ...fallback, name: 'selector' };

export const random = defineNode({
  name: 'random',
  summary: 'Draws one child, stays with it while it runs, and ends as it does.',
  kind: 'control',
  memory: null as number | null,
  tick(node) {
    node.memory ??= drawIndex(node, node.children.length);
    return (node.children[node.memory] as NodeHandle).tick();
  },
});

export const decorator = passThrough('decorator', 'Answers as its child does.');

export const loop = defineNode({
  name: 'loop',
  summary: 'Runs its child again at once each time that it succeeds. Fails as soon as it fails.',
  kind: 'decorator',
  inputs: { loop: z.int().nonnegative().optional().describe('How many passes. Endless if left out.') },
  memory: 0,
  tick(node) {
    const times = node.input('loop') ?? Infinity;
    if (times === 0) return node.fail('it loops 0 times');
    for (let passes = 0; node.memory < times; passes++) {
      if (passes === MOST_PASSES_A_TICK) return 'running';
      const status = node.child.tick();
      if (status !== 'success') return status;
      node.child.reset();
      if (Number.isFinite(times)) node.memory += 1;
    }
    return 'success';
  },
});
