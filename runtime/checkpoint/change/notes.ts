import { nodesOf } from '../../../trees/blueprint.ts';
import type { ProgressCarrier } from './carry-nodes.ts';
import { cursorOf, isPassed, isRunning, leavesOf, type Step } from './step.ts';

/** What a change does not carry over, or does not yet bring about, in sentences. */
export function notesOn(before: Step, after: Step, carrier: ProgressCarrier): string[] {
  const origins = new Map([...carrier.pairs].map(([old, young]) => [young, old]));
  const passed = leavesOf(after).filter((leaf) => isPassed(leaf) && origins.get(leaf)?.hash !== leaf.hash);
  return [
    ...nodesOf(before).flatMap((old) => (hasPlace(old) && fateOf(old, carrier)) || []),
    ...passed.map(
      (leaf) =>
        `${leaf.path} is ${origins.has(leaf) ? 'edited' : 'new'} among steps that are done, and is passed over this time`,
    ),
  ];
}

/** Whether it has a place to lose. That of a sequence that runs is its running child's. */
function hasPlace(step: Step): boolean {
  if (step.role === 'sequence') return !isRunning(step) && cursorOf(step) > 0;
  return isRunning(step) || (['resumable', 'run-once'].includes(step.type) && Boolean(step.progress?.memory));
}

function fateOf(old: Step, { pairs, carried }: ProgressCarrier): string | undefined {
  const young = pairs.get(old);
  const isLeaf = old.children.length === 0;
  if (!young && old.type === 'finally') return `${nameOf(old)} is gone, and its clean-up is not run`;
  if (!young) return isLeaf ? `${old.path} was running, and is gone` : undefined;
  if (!carried.has(old)) return `${nameOf(young)} starts afresh`;
  if (old.hash === young.hash) return undefined;
  if (young.role === 'skill') return `${young.path} starts afresh, or fails if it must not be run again`;
  return isLeaf ? undefined : `${nameOf(young)} keeps its place, and what it read as it started`;
}

/** A decorator shares its path with the node that it wraps. */
const nameOf = ({ type, path, children }: Step): string =>
  children[0]?.path === path ? `the ${type} of ${path}` : path;
