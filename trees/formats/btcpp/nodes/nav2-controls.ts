import { z } from 'zod';
import { isCutOff } from '../../../../core/kernel/cut-off.ts';
import { defineNode } from '../../../define-node.ts';
import type { NodeHandle, Status } from '../../../node.ts';
import { type BuiltIn, MOST_ROUNDS_A_TICK } from './built-in.ts';

export const pipelineSequence: BuiltIn = defineNode({
  name: 'PipelineSequence',
  summary: 'A sequence that ticks its earlier children again while a later one runs.',
  kind: 'control',
  // The furthest child that has been running.
  memory: 0,
  tick(node) {
    let skips = 0;
    for (const [index, child] of node.children.entries()) {
      const status = child.tick();
      if (status === 'failure') return status;
      if (status === 'skipped') skips += 1;
      if (status !== 'running' || index < node.memory) continue;
      node.memory = index;
      return status;
    }
    return skips === node.children.length ? 'skipped' : 'success';
  },
});

export const nonblockingSequence: BuiltIn = defineNode({
  name: 'NonblockingSequence',
  summary: 'Ticks every child every time. Fails as soon as one fails, and succeeds when all do in one tick.',
  kind: 'control',
  concurrent: true,
  tick(node) {
    let result: Status = 'success';
    for (const child of node.children) {
      const status = child.tick();
      if (status === 'skipped') throw new Error(`${child.name} was skipped, which this node does not allow`);
      if (status === 'failure') return status;
      if (status === 'running') result = status;
    }
    return result;
  },
});

export const persistentSequence: BuiltIn = {
  ...defineNode({
    name: 'PersistentSequence',
    summary: 'A sequence whose place is kept in an entry, so that it outlasts a halt.',
    kind: 'control',
    inputs: { current_child_idx: z.int().nonnegative().default(0) },
    outputs: { current_child_idx: z.int() },
    tick(node) {
      let status: Status = 'success';
      for (let index = node.input('current_child_idx'); index < node.children.length && status !== 'failure'; index++) {
        status = (node.children[index] as NodeHandle).tick();
        if (status === 'running') return status;
        node.output('current_child_idx', index + 1);
      }
      node.output('current_child_idx', 0);
      return status === 'failure' ? status : 'success';
    },
  }),
  keyPort: 'current_child_idx',
};

export const recoveryNode: BuiltIn = {
  ...defineNode({
    name: 'RecoveryNode',
    summary: 'When its first child fails, runs the second. If that succeeds, tries the first again, so many times.',
    kind: 'control',
    inputs: { number_of_retries: z.int().nonnegative('It must not be negative.').default(1) },
    memory: { retries: 0, isRecovering: false },
    tick(node) {
      const { memory } = node;
      const [work, recovery] = node.children as [NodeHandle, NodeHandle];
      for (let round = 0; round < MOST_ROUNDS_A_TICK; round++) {
        if (!memory.isRecovering) {
          const status = work.tick();
          if (status !== 'failure' || memory.retries >= node.input('number_of_retries')) return status;
          if (isCutOff(node.blame?.reason)) return status;
          work.reset();
          memory.isRecovering = true;
        }
        const status = recovery.tick();
        if (status !== 'success') return status === 'running' ? status : 'failure';
        recovery.reset();
        node.branch.repeat();
        memory.retries += 1;
        memory.isRecovering = false;
      }
      node.wake();
      return 'running';
    },
  }),
  childCount: [2, 2],
};

export const roundRobin: BuiltIn = defineNode({
  name: 'RoundRobin',
  summary: 'Tries its children in turn until one succeeds, and next time starts with the one after it.',
  kind: 'control',
  // Humble, Jazzy and Kilted always wrap, and have no such port.
  inputs: { wrap_around: z.boolean().default(true) },
  memory: { index: 0, failures: 0 },
  keepsMemory: true,
  tick(node) {
    const { children, memory } = node;
    let skips = 0;
    while (memory.failures + skips < children.length) {
      const status = (children[memory.index] as NodeHandle).tick();
      if (status === 'running') return status;
      memory.index = (memory.index + 1) % children.length;
      // As in Nav2, even if the last child succeeded.
      if (memory.index === 0 && !node.input('wrap_around')) break;
      if (status === 'success') return restart(node, memory.index, status);
      if (status === 'failure') memory.failures += 1;
      else skips += 1;
    }
    return restart(node, 0, skips === children.length ? 'skipped' : node.fail('it has tried each of its children'));
  },
  halt: (node) => void restart(node, 0, 'failure'),
});

function restart(node: NodeHandle, index: number, status: Status): Status {
  node.memory = { index, failures: 0 };
  node.resetChildren();
  return status;
}
