import { z } from 'zod';
import { defineNode } from '../../../define-node.ts';
import type { Blame, NodeHandle } from '../../../node.ts';
import type { BuiltIn } from './built-in.ts';

export const tryCatch: BuiltIn = {
  ...defineNode({
    name: 'TryCatch',
    summary: 'Runs all but its last child as a sequence. If one fails, runs the last child and then fails.',
    kind: 'control',
    inputs: { catch_on_halt: z.boolean().default(false) },
    memory: { index: 0, skips: 0, caught: undefined as Blame | undefined },
    tick(node) {
      const { children, memory } = node;
      const tries = children.length - 1;
      while (!memory.caught) {
        if (memory.skips === tries) {
          node.resetChildren();
          node.memory = { index: 0, skips: 0, caught: undefined };
          return node.linger();
        }
        if (memory.index === tries) return 'success';
        const status = (children[memory.index] as NodeHandle).tick();
        if (status === 'running') return status;
        if (status === 'skipped') memory.skips += 1;
        if (status === 'failure') memory.caught = node.blame;
        memory.index += 1;
      }
      const handler = children[tries] as NodeHandle;
      node.resetChildren(handler);
      if (handler.tick() === 'running') return 'running';
      node.blame = memory.caught;
      return 'failure';
    },
    halt(node) {
      const isTrying = !node.memory.caught && node.children.some(({ status }) => status !== 'idle');
      if (!isTrying || !node.input('catch_on_halt')) return;
      node.resetChildren();
      node.children.at(-1)?.tick();
    },
  }),
  childCount: [2, Number.POSITIVE_INFINITY],
};
