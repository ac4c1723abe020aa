import { z } from 'zod';
import { frequency } from '../../../../core/values/quantities.ts';
import { defineNode } from '../../../define-node.ts';
import { type BuiltIn, tickAndReset } from './built-in.ts';

export const rateController: BuiltIn = defineNode({
  name: 'RateController',
  summary:
    'Runs its child at first, and again once 1/hz seconds have passed since it succeeded. Between, it is running.',
  kind: 'decorator',
  inputs: { hz: frequency.default(10) },
  keepsMemory: true,
  tick(node) {
    const isFirst = node.status === 'idle';
    if (!isFirst && node.child.status !== 'running' && node.isTiming) return 'running';
    const status = tickAndReset(node.child);
    if (isFirst || status === 'success') node.startTimer(1 / node.input('hz'));
    return status;
  },
});

export const singleTrigger: BuiltIn = defineNode({
  name: 'SingleTrigger',
  summary: 'Lets its child finish once, then fails until it is itself reset.',
  kind: 'decorator',
  tick: (node) =>
    node.status === 'idle' || node.status === 'running' ? node.child.tick() : node.fail('it has had its one run'),
});

export const goalUpdatedController: BuiltIn = defineNode({
  name: 'GoalUpdatedController',
  summary: 'Runs its child at first, and again whenever the goal or the goals have changed. Between, it is running.',
  kind: 'decorator',
  inputs: { goal: z.unknown(), goals: z.unknown() },
  // The goals as they last were, in JSON.
  memory: '',
  keepsMemory: true,
  tick(node) {
    const before = node.memory;
    const read = (port: 'goal' | 'goals'): unknown =>
      node.bindings[port] ? node.watch(port) : node.blackboard.get(port);
    node.memory = JSON.stringify([read('goal'), read('goals')]);
    const isDue = node.status === 'idle' || node.child.status === 'running' || node.memory !== before;
    return isDue ? tickAndReset(node.child) : 'running';
  },
});
