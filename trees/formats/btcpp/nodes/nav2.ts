import { z } from 'zod';
import { frequency } from '../../../../core/values/quantities.ts';
import { defineNode } from '../../../define-node.ts';
import type { NodeHandle, Status } from '../../../node.ts';
import { mustGiveUp } from '../../../nodes/once.ts';
import { type BuiltIn, MOST_ROUNDS_A_TICK, tickAndReset } from './built-in.ts';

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
          if (mustGiveUp(node, work)) return status;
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

export const roundRobin = (wrapsByDefault: boolean): BuiltIn =>
  defineNode({
    name: 'RoundRobin',
    summary: 'Tries its children in turn until one succeeds, and next time starts with the one after it.',
    kind: 'control',
    inputs: { wrap_around: z.boolean().default(wrapsByDefault) },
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

/** Each state is the index of the child that runs in it. */
const [RESUMED, PAUSED, ON_PAUSE, ON_RESUME] = [0, 1, 2, 3];

export const pauseResumeController: BuiltIn = {
  ...defineNode({
    name: 'PauseResumeController',
    summary: 'Runs its first child, or its second while paused. The third and fourth run on pausing and on resuming.',
    kind: 'control',
    inputs: { pause_service_name: z.string().default('pause'), resume_service_name: z.string().default('resume') },
    memory: RESUMED,
    tick(node) {
      const isPausing = node.memory === PAUSED || node.memory === ON_PAUSE;
      const pause = takeRequest(node, node.input('pause_service_name'));
      const resume = takeRequest(node, node.input('resume_service_name'));
      // When both are asked for at once, pausing is the safer.
      if (isPausing ? resume && !pause : pause) {
        node.resetChildren();
        node.memory = isPausing ? ON_RESUME : ON_PAUSE;
      }
      const child = node.children[node.memory];
      const status = child ? tickAndReset(child) : 'success';
      if (status === 'running' || status === 'failure') return status;
      if (node.memory === RESUMED) return 'success';
      if (node.memory !== PAUSED) node.wake();
      node.memory = node.memory === ON_RESUME ? RESUMED : PAUSED;
      return 'running';
    },
  }),
  childCount: [1, 4],
};

/** In place of a ROS service: a message of that name, or `true` in the outermost blackboard's entry of that name. */
function takeRequest({ host, blackboard }: Pick<NodeHandle, 'host' | 'blackboard'>, name: string): boolean {
  const entry = blackboard.entry(`@${name}`);
  entry.watched = true;
  if (!entry.value) return host.mailbox?.take(name, () => true) !== undefined;
  blackboard.set(`@${name}`, false);
  return true;
}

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
