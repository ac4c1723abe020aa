import { z } from 'zod';
import { anyPorts } from '../../../../core/values/ports.ts';
import { defineNode } from '../../../define-node.ts';
import type { Blame, NodeHandle, Status } from '../../../node.ts';
import { type Enums, isClose, numberIn } from '../script/values.ts';
import { type BuiltIn, lingerIfRunning } from './built-in.ts';

/** Ticks the first child, and gives the index of the branch that it picks, or 0 while it is running. */
function pick(node: NodeHandle): number {
  const status = node.child.tick();
  if (status === 'skipped') throw new Error('its first child was skipped, so it cannot choose a branch');
  return { running: 0, success: 1, failure: 2 }[status];
}

const tickBranch = (node: NodeHandle, branch: number): Status =>
  branch === 0 ? 'running' : (node.children[branch]?.tick() ?? 'failure');

export const ifThenElse: BuiltIn = {
  ...defineNode({
    name: 'IfThenElse',
    summary: 'Runs its first child once. Success picks the second child, and failure the third, or else fails.',
    kind: 'control',
    memory: 0,
    // As in BehaviorTree.CPP, a first child that fails with no third one to pick is not reset.
    keepsMemory: true,
    tick(node) {
      const branch = node.memory || pick(node);
      const status = tickBranch(node, branch);
      node.memory = status === 'running' ? branch : 0;
      if (status !== 'running' && node.children[branch]) node.resetChildren();
      return status;
    },
    halt(node) {
      node.memory = 0;
    },
  }),
  childCount: [2, 3],
};

export const whileDoElse: BuiltIn = {
  ...defineNode({
    name: 'WhileDoElse',
    summary: 'An IfThenElse that ticks its first child every time, and halts one branch before it ticks the other.',
    kind: 'control',
    tick(node) {
      const branch = pick(node);
      if (branch > 0) node.children[3 - branch]?.reset();
      return tickBranch(node, branch);
    },
  }),
  childCount: [2, 3],
};

export function switchOf(count: number, enums: Enums): BuiltIn {
  const cases = Array.from({ length: count }, (_, index) => `case_${index + 1}`);
  const matches = (value: unknown, wanted: unknown): boolean =>
    value !== undefined &&
    (value === wanted || isClose(numberIn(value, enums) ?? Number.NaN, numberIn(wanted, enums) ?? Number.NaN));
  const definition = defineNode({
    name: `Switch${count}`,
    summary: 'At every tick, runs the child of the first case that equals the variable, or else the last child.',
    kind: 'control',
    inputs: anyPorts(['variable', ...cases]),
    // The child that answered running last time, if any.
    memory: null as number | null,
    keepsMemory: true,
    tick(node) {
      const value = node.watch('variable');
      const match = cases.findIndex((name) => matches(value, node.input(name)));
      const chosen = match < 0 ? count : match;
      if (node.memory !== null && node.memory !== chosen) node.children[node.memory]?.reset();
      const status = (node.children[chosen] as NodeHandle).tick();
      node.memory = status === 'running' ? chosen : null;
      if (status === 'success' || status === 'failure') node.resetChildren();
      return lingerIfRunning(node, status);
    },
  });
  return { ...definition, childCount: [count + 1, count + 1] };
}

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
