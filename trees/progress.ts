import type { Branch, Settings } from '../core/kernel/branch.ts';
import { restoreOutputs } from '../core/kernel/restore-outputs.ts';
import type { Blackboard } from './blackboard.ts';
import type { Blueprint } from './blueprint.ts';
import { type Blame, type NodeHandle, type Progress, scopeOf } from './node.ts';

/** The parts of a live node that its progress is made of. */
interface Saveable extends NodeHandle {
  status: NodeHandle['status'];
  cutOff: Blame | undefined;
  parked: Settings | undefined;
  readonly blueprint: Blueprint;
  readonly children: readonly Saveable[];
  readonly inner: Blackboard | undefined;
  readonly openBranch: Branch | undefined;
  readonly timeLeft: number | undefined;
  forget(): void;
}

/** With `activeOnly`, idle nodes and blackboards are left out. */
export function saveProgress(node: Saveable, activeOnly: boolean): Progress {
  const { status, memory, spent, cutOff, parked, openBranch, children } = node;
  const latched = openBranch?.save(activeOnly);
  const { stored } = node.blueprint.definition;
  return {
    ...(openBranch?.isSpent && children.length === 0 && { isSpent: true as const }),
    ...(spent && { spent }),
    ...(cutOff && { cutOff }),
    ...(latched && { latched }),
    ...(parked && { parked }),
    status,
    memory: stored ? stored.encode(memory) : memory,
    timer: node.timeLeft,
    entries: activeOnly ? undefined : node.inner?.save(),
    children: children.map((child) => (activeOnly && child.status === 'idle' ? null : saveProgress(child, activeOnly))),
  };
}

/** What was left out stays as it is. `isRestart` is for progress that an earlier process has saved. */
export function restoreProgress(node: Saveable, progress: Progress, isRestart: boolean): void {
  const { status, memory, timer, entries, isSpent, spent, cutOff, latched, parked, children } = progress;
  if (children.length !== node.children.length) throw new Error(`the saved progress does not fit ${node.path}`);
  const { stored } = node.blueprint.definition;
  node.forget();
  Object.assign(node, { status, parked, spent, cutOff });
  if (!progress.isFresh) node.memory = stored ? stored.decode(memory) : memory;
  if (timer !== undefined) node.startTimer(timer);
  if (entries) node.inner?.restore(entries);
  if (isSpent) node.branch.spend();
  if (latched) restoreOutputs(latched, node.branch, scopeOf(node), isRestart);
  for (const [index, child] of node.children.entries()) {
    const below = children[index];
    if (below) restoreProgress(child, below, isRestart);
  }
}
