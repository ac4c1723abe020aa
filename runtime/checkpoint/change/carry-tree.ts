import type { Saved } from '../../../core/kernel/savepoint.ts';
import { nodesOf } from '../../../trees/blueprint.ts';
import type { Progress } from '../../../trees/node.ts';
import { NODES, type SavedTree } from '../../../trees/tree-keeper.ts';
import { ProgressCarrier, renumber } from './carry-nodes.ts';
import { notesOn } from './notes.ts';
import { findRepeat } from './repeats.ts';
import { fill, isCleanUp, isPassed, isSame, leavesOf, type Step } from './step.ts';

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
  const carrier = new ProgressCarrier(fillTree(before, saved), after);
  const { pairs, carried } = carrier;
  refuseRepeat([before], [after], carried);
  refuseUnwritten(before, after);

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
    notes: notesOn(before, after, carrier),
    paths: new Map([...pairs].map(([old, young]) => [old.path, young.path])),
  };
}

/** A later step that reads such a key would end the mission. */
function refuseUnwritten(before: Step, after: Step): void {
  const written = new Set(leavesOf(before).flatMap(({ writes = [] }) => writes));
  for (const { path, writes = [] } of leavesOf(after).filter(isPassed)) {
    const key = writes.find((it) => !written.has(it));
    if (key !== undefined)
      throw new Misfit(`${path} is among the steps that are done, so "${key}" would not be written. A param would do`);
  }
}
