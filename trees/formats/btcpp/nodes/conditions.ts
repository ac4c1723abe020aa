import { z } from 'zod';
import { defineNode } from '../../../define-node.ts';
import type { NodeHandle, Status } from '../../../node.ts';
import type { BuiltIn, PortSyntax } from './built-in.ts';

export const CONDITION_SYNTAX: Readonly<Record<string, PortSyntax>> = {
  _failureIf: 'test',
  _successIf: 'test',
  _skipIf: 'test',
  _while: 'test',
  _onSuccess: 'effect',
  _onFailure: 'effect',
  _post: 'effect',
  _onHalted: 'effect',
};

/** Wraps a node that has pre- or postconditions, so that they also hold for a skill or a stub. */
export const conditions: BuiltIn = defineNode({
  name: 'Conditions',
  summary: 'Checks the preconditions of its child, and runs its postconditions.',
  kind: 'decorator',
  inputs: Object.fromEntries(Object.keys(CONDITION_SYNTAX).map((name) => [name, z.boolean().optional()])),
  // The child is to be reset when the parent says so, and no sooner: some nodes act on that.
  keepsMemory: true,
  tick(node) {
    if (node.status === 'idle') node.child.reset();
    const status = forced(node) ?? node.child.tick();
    if (status === 'skipped' && node.child.status === 'running') return node.linger();
    if (status !== 'success' && status !== 'failure') return status;
    node.input(status === 'success' ? '_onSuccess' : '_onFailure');
    node.input('_post');
    return status;
  },
  halt,
});

function forced(node: NodeHandle): Status | undefined {
  if (node.status === 'idle') {
    if (node.watch('_failureIf')) return node.fail(`"${node.bindings._failureIf?.text}" holds`);
    if (node.watch('_successIf')) return 'success';
    if (node.watch('_skipIf') || node.watch('_while') === false) return 'skipped';
  } else if (node.status === 'running' && node.watch('_while') === false) {
    halt(node);
    return 'skipped';
  }
  return undefined;
}

function halt(node: NodeHandle): void {
  node.child.reset();
  node.input('_onHalted');
}
