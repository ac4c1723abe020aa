import type { Progress } from '../../../trees/node.ts';
import { storedCursor } from '../../../trees/nodes/sequences.ts';
import { ancestorsOf, isCleanUp, leavesOf, type Step } from './step.ts';

/** Parents whose memory hides no child that has run: the children's own progress tells. */
const PLAIN = ['parallel', 'if', 'guard', 'finally', 'hold', 'at-most-once', 'resumable', 'schedule', 'deadline'];
/** Parents that run their children anew in each round, which then are new steps. */
const LOOPS = ['repeat', 'retry', 'for-each', 'scheduler'];

/** The leaves of a tree that may have acted in its present run, and those that may yet start from their top. */
interface Tally {
  readonly begun: Step[];
  readonly ahead: Step[];
}

/**
 * An at-most-once step that has begun in the old tree, with a step to come in the new one that could be the same.
 * It judges by the two trees' progress alone, so it does not count on their nodes being paired rightly.
 * `carried` has the old nodes whose memory goes on.
 */
export function findRepeat(
  before: readonly Step[],
  after: readonly Step[],
  carried: ReadonlySet<Step>,
): [Step, Step] | undefined {
  const [then, now] = [tally(before, (step) => !carried.has(step)), tally(after, () => false)];
  const passed = now.begun.filter((step) => !isCutShort(step));
  const [lost, novel] = [surplus(then.begun, passed, exactly), surplus(now.ahead, then.ahead, exactly)];
  const vanished = surplus(lost, surplus(passed, then.begun, exactly), byType);
  const strange = surplus(novel, surplus(then.ahead, now.ahead, exactly), byType);
  const couldBe = (old: Step, young: Step): boolean =>
    isOnce(old)
      ? old.type === young.type || (isOnce(young) && vanished.includes(old) && strange.includes(young))
      : isOnce(young) && exactly(old) === exactly(young);
  for (const old of lost) for (const young of novel) if (couldBe(old, young)) return [old, young];
  return undefined;
}

function tally(roots: readonly Step[], isForgotten: (step: Step) => boolean): Tally {
  const { begun, ahead }: Tally = { begun: [], ahead: [] };
  const visit = (step: Step, progress: Progress | null | undefined): void => {
    const { status, memory, children = [] } = progress ?? {};
    const isOver = status === 'success' || status === 'failure';
    // Once it has begun, it fails rather than start its child again.
    const isSpent = step.type === 'at-most-once' && Object(memory).hasBegun;
    if (isOver || isSpent || (step.type === 'run-once' && memory)) return void begun.push(...leavesOf(step));
    if (isCleanUp(step) && step.saved) begun.push(...leavesOf(step));
    if (step.children.length === 0) {
      // A machine that has not come to its at-most-once step may start afresh.
      const hasBegun = status === 'running' && !(step.isOnce && step.role !== 'skill' && !progress?.isSpent);
      if (hasBegun) begun.push(step);
      if (!hasBegun || isCutShort(step, progress)) ahead.push(step);
      return;
    }
    const cursor = step.role === 'sequence' ? storedCursor.decode(memory).currentChild : 0;
    if (memory && step.role !== 'sequence' && !PLAIN.includes(step.type)) {
      // Nothing says which of its children it has run so far.
      if (isForgotten(step)) return void begun.push(...leavesOf(step));
      if (!LOOPS.includes(step.type) && step.children.length > 1) begun.push(...leavesOf(step));
    }
    const parked = step.type === 'resumable' ? (memory as Progress | null) : undefined;
    for (const [index, child] of step.children.entries())
      if (index < cursor) begun.push(...leavesOf(child));
      else visit(child, parked ?? children[index]);
  };
  for (const root of roots) visit(root, root.progress);
  return { begun, ahead };
}

/** Whether a leaf runs, and nothing would keep it from starting again from its top. */
function isCutShort(step: Step, progress: Progress | null | undefined = step.progress): boolean {
  const isGuarded = progress?.isSpent || (step.role !== 'skill' && step.saved);
  const isUnderSpent = ancestorsOf(step).some(
    (it) => it.type === 'at-most-once' && Object(it.progress?.memory).hasBegun,
  );
  return progress?.status === 'running' && !isGuarded && !isUnderSpent;
}

export const isOnce = (step: Step): boolean =>
  Boolean(step.isOnce || step.progress?.isSpent) || ancestorsOf(step).some(({ type }) => type === 'at-most-once');

const exactly = ({ type, hash }: Step): string => `${type} ${hash}`;
const byType = ({ type }: Step): string => type;

/** Those of `steps` that `others` has no match for, one for one. Of twins, the at-most-once ones are left. */
function surplus(steps: readonly Step[], others: readonly Step[], markOf: (step: Step) => string): Step[] {
  const counts = new Map<string, number>();
  for (const mark of others.map(markOf)) counts.set(mark, (counts.get(mark) ?? 0) + 1);
  return steps
    .toSorted((a, b) => Number(isOnce(a)) - Number(isOnce(b)))
    .filter((step) => {
      const left = counts.get(markOf(step)) ?? 0;
      counts.set(markOf(step), left - 1);
      return left <= 0;
    });
}
