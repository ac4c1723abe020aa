import type { Saved } from '../../../core/kernel/savepoint.ts';
import { nodesOf } from '../../../trees/blueprint.ts';
import type { Progress } from '../../../trees/node.ts';
import { NODES, type SavedTree } from '../../../trees/tree-keeper.ts';
import { Carrier, renumber } from './carry-nodes.ts';
import { findRepeat } from './repeats.ts';
import { ancestorsOf, cursorOf, fill, isCleanUp, isRunning, isSame, leavesOf, type Step } from './step.ts';

/** Why progress cannot be carried over to a changed mission as it stands. */
export class Misfit extends Error {}

export interface CarriedTree {
  readonly saved: Saved;
  /** What starts afresh or is passed over, in sentences. */
  readonly notes: string[];
  /** The new path of each old one that goes on. */
  readonly paths: ReadonlyMap<string, string>;
}

export function fillTree(root: Step, tree: Saved | undefined): Step {
  const nodes = tree?.below?.[NODES];
  fill(root, nodes?.own as Progress | undefined, nodes?.below);
  return root;
}

export function refuseRepeat(before: readonly Step[], after: readonly Step[], carried: ReadonlySet<Step>): void {
  const [old, young] = findRepeat(before, after, carried) ?? [];
  if (old && young)
    throw new Misfit(
      `the at-most-once step ${old.path} has begun, and ${young.path} of the changed mission could run it again`,
    );
}

/** What a tree had saved, as its changed self would have. Throws a `Misfit`. */
export function carryTree(saved: Saved, before: Step, after: Step): CarriedTree {
  const carrier = new Carrier(fillTree(before, saved), after);
  const { pairs, carried } = carrier;
  refuseRepeat([before], [after], carried);

  const [olds, own] = [nodesOf(before), saved.own as SavedTree];
  const sameCleanUp = (old: Step): Step => {
    const young = pairs.get(old.parent as Step)?.children[1];
    if (young && isSame(old, young)) return young;
    throw new Misfit(`the clean-up ${old.path} is under way, and has changed`);
  };
  for (const old of olds)
    if (isCleanUp(old) && old.saved && !(sameCleanUp(old).saved && carried.has(old.parent as Step)))
      throw new Misfit(`the clean-up ${old.path} is under way, and would not go on`);
  const halted = own.halted.map(({ id, grace, saved }) => {
    const old = olds[id - 1] as Step;
    const young = sameCleanUp(old);
    return { id: young.id, grace, saved: renumber(saved, old, young) };
  });

  const below = Object.fromEntries(nodesOf(after).flatMap(({ id, saved }) => (saved ? [[id, saved]] : [])));
  return {
    saved: { ...saved, own: { ...own, halted }, below: { [NODES]: { own: after.progress, below } } },
    notes: [...notesOnOld(before, carrier), ...notesOnNew(after, carrier)],
    paths: new Map([...pairs].map(([old, young]) => [old.path, young.path])),
  };
}

function notesOnOld(before: Step, { pairs, carried }: Carrier): string[] {
  const heldPlace = (old: Step): boolean =>
    old.role === 'sequence' ? !isRunning(old) && cursorOf(old) > 0 : isRunning(old) || Boolean(isParked(old));
  const isParked = ({ type, progress }: Step): unknown => ['resumable', 'run-once'].includes(type) && progress?.memory;
  return nodesOf(before)
    .filter(heldPlace)
    .flatMap((old) => {
      const young = pairs.get(old);
      const name = (step: Step): string =>
        step.path.endsWith(step.label) && step.label ? step.path : `the ${step.type} of ${step.path}`;
      if (!young)
        return old.type === 'finally'
          ? `${name(old)} is gone, and its clean-up is not run`
          : old.children.length > 0
            ? []
            : `${name(old)} was running, and is gone`;
      if (!carried.has(old)) return `${name(young)} starts afresh`;
      if (old.hash === young.hash || (young.children.length === 0 && young.role !== 'skill')) return [];
      if (young.role === 'skill') return `${name(young)} starts afresh, or fails if it must not be run again`;
      return `${name(young)} keeps its place, and what it read as it started`;
    });
}

function notesOnNew(after: Step, { pairs }: Carrier): string[] {
  const known = new Set(pairs.values());
  const isPassed = (step: Step): boolean =>
    step.parent?.role === 'sequence' && step.parent.children.indexOf(step) < cursorOf(step.parent);
  return leavesOf(after)
    .filter((leaf) => !known.has(leaf) && [leaf, ...ancestorsOf(leaf)].some(isPassed))
    .map(({ path }) => `${path} is new among steps that are done, and is passed over this time`);
}
