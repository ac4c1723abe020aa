import { align, pairAlike } from '../../../algorithms/align.ts';
import { nodesOf } from '../../../trees/blueprint.ts';
import { ancestorsOf, isRunning, leavesOf, type Step } from './step.ts';

/** For each node of the old tree, the node of the same type that it has become, if there is one. */
export function pairSteps(before: Step, after: Step): Map<Step, Step> {
  const [then, now] = [leavesOf(before), leavesOf(after)];
  const pairs = align(then, now, scoreOf);
  const markOf = ({ type, hash }: Step): string => `${type} ${hash}`;
  // A leaf that has moved past others is surer to be its twin than an edit of what stands in its place.
  const edits = [...pairs].filter(([old, young]) => old.hash !== young.hash);
  for (const [old] of edits) pairs.delete(old);
  pairAlike(then, now, markOf, pairs);
  const taken = new Set(pairs.values());
  for (const [old, young] of edits) if (!pairs.has(old) && !taken.has(young)) pairs.set(old, young);
  // Those that hold jobs, however they were moved and edited.
  const keepers = (leaves: Step[]): Step[] => leaves.filter(({ keepsMemory }) => keepsMemory);
  pairAlike(keepers(then), keepers(now), ({ type }) => type, pairs);

  const parents = (root: Step): Step[] => nodesOf(root).filter(({ children }) => children.length > 0);
  pairParents(parents(before), pairs);
  pairAlike(parents(before), parents(after), ({ type, path }) => `${type} ${path}`, pairs);
  return pairs;
}

/** One unchanged leaf outweighs several that only keep their type. Among twins, the one that runs is kept. */
const scoreOf = (then: Step, now: Step): number =>
  then.type === now.type
    ? 1 + 40 * Number(then.hash === now.hash) + 2 * Number(isRunning(then)) + Number(then.path === now.path)
    : 0;

/** Pairs the parents that have the greatest share of their leaves in common. */
function pairParents(parents: readonly Step[], pairs: Map<Step, Step>): void {
  const candidates = parents.flatMap((old) => {
    const leaves = leavesOf(old);
    const shared = new Map<Step, number>();
    for (const young of leaves.flatMap((leaf) => pairs.get(leaf) ?? []))
      for (const above of ancestorsOf(young))
        if (above.type === old.type) shared.set(above, (shared.get(above) ?? 0) + 1);
    return [...shared].map(([young, count]) => ({
      old,
      young,
      share: count / (leaves.length + leavesOf(young).length),
      likeness: 2 * Number(old.hash === young.hash) + Number(old.path === young.path),
    }));
  });
  const taken = new Set<Step>();
  for (const { old, young } of candidates.sort((a, b) => b.share - a.share || b.likeness - a.likeness)) {
    if (pairs.has(old) || taken.has(young)) continue;
    pairs.set(old, young);
    taken.add(young);
  }
}
