import { concat, defer, EMPTY, NEVER } from 'rxjs';
import { messageOf } from '../../core/files/problem.ts';
import { CUT_OFF, cutOff, isCutOff } from '../../core/kernel/cut-off.ts';
import { recordAsBegun, underWay } from '../../core/kernel/resume-skill.ts';
import { defineNode } from '../define-node.ts';
import type { NodeHandle } from '../node.ts';
import { likeChild, likeChildOrFailing } from './timers.ts';

interface Memory {
  hasBegun?: boolean;
  mayAct?: boolean;
  /** Why it could not be recorded as begun. */
  refusal?: string;
}

/** For a node whose `child` has just failed: whether another try is ruled out. The node's blame then says why. */
export function mustGiveUp(node: Pick<NodeHandle, 'blame'>, child: NodeHandle): boolean {
  const { blame } = child;
  if (!blame || isCutOff(blame.reason)) return blame !== undefined;
  if (child.wouldRepeat) node.blame = { ...blame, reason: cutOff(`${blame.reason}. An at-most-once step had begun`) };
  return child.wouldRepeat;
}

export const atMostOnce = defineNode({
  name: 'at-most-once',
  summary:
    'Is recorded in the checkpoint as begun before its child starts. If a restart or a `resumable` comes back to it, it fails rather than run the child again. A `retry` around it gives up rather than run it again.',
  kind: 'decorator',
  memory: {} as Memory,
  foresee: likeChildOrFailing,
  tick(node) {
    const { memory } = node;
    if (!node.isHolding) {
      if (memory.hasBegun) return node.fail(CUT_OFF);
      const { scope } = node.host;
      const settle = (outcome: Memory): void => {
        Object.assign(memory, outcome);
        node.wake();
      };
      const switching = scope?.keeping?.switching;
      const risk = (): string | undefined =>
        scope && memory.hasBegun ? underWay({ ...scope, path: node.path }) : undefined;
      const record$ = defer(() => {
        Object.assign(memory, { hasBegun: true, mayAct: !scope });
        return scope ? recordAsBegun({ ...scope, branch: node.branch }) : NEVER;
      });
      switching?.risks.add(risk);
      const recording = concat(switching?.turn$ ?? EMPTY, record$).subscribe({
        complete: () => settle({ mayAct: true }),
        error: (error) => settle({ refusal: messageOf(error) }),
      });
      node.hold(() => {
        recording.unsubscribe();
        switching?.risks.delete(risk);
        // A `resumable` above has kept this memory, and may still start a child that never acted.
        memory.hasBegun = memory.mayAct === true;
      });
    }
    if (memory.refusal !== undefined) return node.fail(memory.refusal);
    if (!memory.mayAct) return 'running';
    node.spent = 'begun';
    return node.child.tick();
  },
});

export const runOnce = defineNode({
  name: 'run-once',
  summary: 'Runs its child until it first finishes, and from then on repeats that result. A halted run does not count.',
  kind: 'decorator',
  memory: null as 'success' | 'failure' | null,
  keepsMemory: true,
  foresee: likeChild,
  tick(node) {
    if (node.memory) return node.memory === 'success' ? 'success' : node.fail('it failed on its only run');
    const status = node.child.tick();
    if (status === 'success' || status === 'failure') node.memory = status;
    if (status !== 'running') node.child.reset();
    if (node.memory) node.spent = undefined;
    return status;
  },
});
