import type { TaskScope } from '../../core/kernel/task.ts';
import { defineNode, type NodeDefinition } from '../define-node.ts';
import type { NodeHandle } from '../node.ts';
import { likeChild } from './timers.ts';

/** A decorator that answers as its child does. */
export const passThrough = (name: string, summary: string): NodeDefinition =>
  defineNode({ name, summary, kind: 'decorator', foresee: likeChild, tick: (node) => node.child.tick() });

export const keepOutputs = passThrough(
  'keep-outputs',
  'An output that is set below it keeps its value when a branch around it is halted or fails. An emergency stop still makes it safe.',
);

export const approaches = passThrough(
  'approaches',
  'Lets the skills below it creep right up to what the lidar sees, and drive where that is blind.',
);

export const pushes = passThrough(
  'pushes',
  'Lets the skills below it drive on against a closed bumper, and whatever the lidar sees.',
);

/** What the decorators above a node allow it. */
export const permitsOf = (node: NodeHandle): Pick<TaskScope, 'keepsOutputs' | 'approaches' | 'pushes'> => ({
  ...(node.isUnder(keepOutputs.name) && { keepsOutputs: true }),
  ...(node.isUnder(approaches.name) && { approaches: true }),
  ...(node.isUnder(pushes.name) && { pushes: true }),
});
