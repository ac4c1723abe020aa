import { z } from 'zod';
import { defineNode } from '../../../define-node.ts';
import { mustGiveUp } from '../../../nodes/once.ts';
import { answer, type BuiltIn, MOST_ROUNDS_A_TICK, statusPort, tickAndReset } from './built-in.ts';

const ENDLESS = -1;

/** Version 4 yields after a child that took no time. Version 3 goes round again in the same tick. */
function again(name: string, port: string, againAfter: 'success' | 'failure', yields: boolean): BuiltIn {
  return defineNode({
    name,
    summary: `Runs its child again after each ${againAfter}, up to that many times in all.`,
    kind: 'decorator',
    inputs: { [port]: z.int().describe('How many times, or -1 for no end.') },
    memory: 0,
    foresee: ([child = { success: true, failure: true }], { [port]: times }) => ({
      ...child,
      [againAfter]: times !== ENDLESS,
      dead: undefined,
    }),
    tick(node) {
      let times = node.input(port) as number;
      const isOver = (): boolean => times !== ENDLESS && node.memory >= times;
      for (let round = 1; !isOver(); round++) {
        const wasIdle = node.child.status === 'idle';
        const status = node.child.tick();
        if (status !== 'running') node.child.reset();
        if (status !== againAfter) return status === 'skipped' ? node.linger() : status;
        if (status === 'failure' && mustGiveUp(node, node.child)) return status;
        // A loop that can only be endless keeps no count, so that `verify` can tell that it has come round.
        if (times !== ENDLESS || !node.bindings[port]?.fixed) node.memory += 1;
        // A failed try may have changed how many are allowed.
        if (againAfter === 'failure') times = node.input(port) as number;
        if (againAfter === 'failure' && !isOver()) node.branch.repeat();
        if (isOver() || !wasIdle || (!yields && times !== ENDLESS && round < MOST_ROUNDS_A_TICK)) continue;
        // An endless loop waits for the next tick, so that time can pass.
        if (times !== ENDLESS) node.wake();
        return 'running';
      }
      return againAfter;
    },
  });
}

export const repeats = (yields: boolean): BuiltIn[] => [
  again('Repeat', 'num_cycles', 'success', yields),
  again('RetryUntilSuccessful', 'num_attempts', 'failure', yields),
];

export const keepRunningUntilFailure: BuiltIn = defineNode({
  name: 'KeepRunningUntilFailure',
  summary: 'Runs its child again at every tick, until it fails.',
  kind: 'decorator',
  foresee: ([child]) => ({ success: false, failure: child?.failure ?? true }),
  tick: (node) => (tickAndReset(node.child) === 'failure' ? 'failure' : 'running'),
});

function loopOver(name: string, item: z.ZodType): BuiltIn {
  return defineNode({
    name,
    summary: 'Runs its child for each item of a list, at most one a tick. Fails as soon as the child fails.',
    kind: 'decorator',
    inputs: { queue: z.array(item).describe('A list such as "1;2;3".'), if_empty: statusPort.prefault('SUCCESS') },
    outputs: { value: item },
    memory: { items: [] as unknown[], taken: 0, isBusy: false },
    // It starts over only once it has been reset.
    keepsMemory: true,
    tick(node) {
      if (node.status === 'idle') node.memory = { items: node.input('queue'), taken: 0, isBusy: false };
      const { memory } = node;
      if (!memory.isBusy) {
        if (memory.taken >= memory.items.length) return answer(node, node.input('if_empty'), 'no item is left');
        node.output('value', memory.items[memory.taken++]);
      }
      const status = tickAndReset(node.child);
      memory.isBusy = status === 'running';
      return status === 'failure' ? status : 'running';
    },
  });
}

export const LOOPS: readonly BuiltIn[] = [
  loopOver('LoopInt', z.int()),
  loopOver('LoopDouble', z.number()),
  loopOver('LoopBool', z.union([z.boolean(), z.literal([0, 1]).transform(Boolean)], 'Write true or false.')),
  loopOver('LoopString', z.string()),
];
