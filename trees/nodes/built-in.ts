import type { NodeDefinition } from '../define-node.ts';
import { condition, guard, ifNode, switchNode, waitUntil } from './conditions.ts';
import { finallyNode } from './finally.ts';
import { hold } from './hold.ts';
import { forEach, repeat, retry } from './loops.ts';
import { receive, reply, send } from './messages.ts';
import { atMostOnce, runOnce } from './once.ts';
import { parallel, race } from './parallel.ts';
import { approaches, keepOutputs, pushes } from './permits.ts';
import { fail, force, invert, succeed } from './results.ts';
import { resumable } from './resumable.ts';
import { deadline, schedule } from './schedule.ts';
import { scheduler } from './scheduler/scheduler.ts';
import { fallback, memoryFallback, memorySequence, reactiveFallback, reactiveSequence, sequence } from './sequences.ts';
import { set } from './set.ts';
import { teamQueue } from './team-queue/team-queue.ts';
import { cooldown, delay, rate, timeout } from './timers.ts';

export const BUILT_IN_CONTROLS: readonly NodeDefinition[] = [
  sequence,
  reactiveSequence,
  memorySequence,
  fallback,
  reactiveFallback,
  memoryFallback,
  parallel,
  race,
  ifNode,
  switchNode,
  scheduler,
];

export const BUILT_IN_LEAVES: readonly NodeDefinition[] = [
  condition,
  waitUntil,
  set,
  send,
  receive,
  reply,
  teamQueue,
  succeed,
  fail,
];

/** Innermost first: the order in which they wrap a node that has several. A user's own go just outside `force`. */
export const BUILT_IN_DECORATORS: readonly NodeDefinition[] = [
  hold,
  timeout,
  atMostOnce,
  invert,
  delay,
  rate,
  retry,
  force,
  repeat,
  forEach,
  resumable,
  finallyNode,
  runOnce,
  cooldown,
  guard,
  schedule,
  deadline,
  keepOutputs,
  approaches,
  pushes,
];
