import { z } from 'zod';
import { defineNode } from '../../../define-node.ts';
import type { NodeHandle } from '../../../node.ts';
import { likeChild, likeChildOrFailing } from '../../../nodes/timers.ts';
import type { BuiltIn } from './built-in.ts';

const milliseconds = z.number().nonnegative('It must not be negative.').describe('A time in milliseconds.');

/** Whether the time in a port, counted from the node's first tick, has yet to pass. */
function isWithin(node: NodeHandle, port: string): boolean {
  if (node.status !== 'running') node.startTimer((node.input(port) as number) / 1000);
  return node.isTiming;
}

export const timeout: BuiltIn = defineNode({
  name: 'Timeout',
  summary: 'Halts its child and fails if the child is still running after that long. 0 is no limit.',
  kind: 'decorator',
  inputs: { msec: milliseconds },
  memory: 0,
  foresee: likeChildOrFailing,
  tick(node) {
    if (node.status !== 'running') node.memory = node.input('msec');
    return node.memory === 0 || isWithin(node, 'msec')
      ? node.child.tick()
      : node.fail(`timed out after ${node.memory} ms`);
  },
});

export const delay: BuiltIn = defineNode({
  name: 'Delay',
  summary: 'Waits that long, then runs its child.',
  kind: 'decorator',
  inputs: { delay_msec: milliseconds },
  foresee: likeChild,
  tick: (node) => (isWithin(node, 'delay_msec') ? 'running' : node.child.tick()),
});

export const sleep: BuiltIn = defineNode({
  name: 'Sleep',
  summary: 'Waits that long, then succeeds.',
  inputs: { msec: milliseconds },
  foresee: () => ({ success: true, failure: false }),
  tick: (node) => (isWithin(node, 'msec') ? 'running' : 'success'),
});
