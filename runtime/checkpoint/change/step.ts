import type { Saved } from '../../../core/kernel/savepoint.ts';
import { joinPath } from '../../../core/kernel/task.ts';
import type { NodeShape, Shape } from '../../../recording/checkpoint/shape.ts';
import type { Progress } from '../../../trees/node.ts';
import { storedCursor } from '../../../trees/nodes/sequences.ts';

/** A node of one version of a tree, with its progress. */
export interface Step extends Omit<NodeShape, 'children'> {
  /** Counted from 1, depth first. */
  readonly id: number;
  readonly path: string;
  readonly parent: Step | undefined;
  readonly children: Step[];
  progress?: Progress | undefined;
  /** What its task has saved or, for the second child of a `finally`, the clean-up. */
  saved?: Saved | undefined;
}

export function treeOf({ nodes }: Shape, root: number): Step {
  let count = 0;
  const grow = (index: number, parent?: Step): Step => {
    const { children = [], ...own } = nodes[index] as NodeShape;
    const step: Step = { ...own, id: ++count, path: joinPath(parent?.path ?? '', own.label), parent, children: [] };
    for (const child of children) step.children.push(grow(child, step));
    return step;
  };
  return grow(root);
}

/** Hands each node its part of the tree's progress, and of what was saved by id. */
export function fill(step: Step, progress: Progress | null | undefined, saved: Saved['below']): void {
  step.progress = progress ?? undefined;
  step.saved = saved?.[step.id];
  for (const [index, child] of step.children.entries()) fill(child, progress?.children[index], saved);
}

export const leavesOf = (step: Step): Step[] => (step.children.length > 0 ? step.children.flatMap(leavesOf) : [step]);

export const ancestorsOf = ({ parent }: Step): Step[] => (parent ? [parent, ...ancestorsOf(parent)] : []);

export const isRunning = (step: Step | undefined): boolean => step?.progress?.status === 'running';

export const hasEnded = ({ progress }: Step): boolean =>
  progress?.status === 'success' || progress?.status === 'failure';

export const isCleanUp = (step: Step): boolean => step.parent?.type === 'finally' && step.parent.children[1] === step;

/** The index of the child that a sequence has come to. */
export const cursorOf = ({ progress }: Step): number => storedCursor.decode(progress?.memory).currentChild;

/** Whether a sequence above it has gone on to a later child. */
export function isPassed(step: Step): boolean {
  const { parent } = step;
  if (!parent) return false;
  return (parent.role === 'sequence' && parent.children.indexOf(step) < cursorOf(parent)) || isPassed(parent);
}

/** Whether the two say the same, down to their leaves. Names do not count. */
export const isSame = (a: Step, b: Step): boolean =>
  a.type === b.type &&
  a.hash === b.hash &&
  a.children.length === b.children.length &&
  a.children.every((child, index) => isSame(child, b.children[index] as Step));
