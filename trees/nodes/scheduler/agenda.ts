import { z } from 'zod';
import { chooseDevice } from '../../../core/contracts/device.ts';
import type { Spot } from '../../../core/kernel/robot.ts';
import { matchName } from '../../../core/values/names.ts';
import type { Values } from '../../../core/values/ports.ts';
import { spot, zone } from '../../../core/values/spot.ts';
import type { NodeHandle } from '../../node.ts';
import { label, type QueuedTask, taskList, tries } from './tasks.ts';

/** The task under way. */
export interface Current {
  readonly task: QueuedTask;
  readonly isForced: boolean;
  phase: 'moving' | 'working';
  /** Of this phase, from 1. An endless count stays at 2, so that `verify` can tell that it has come round. */
  try: number;
}

/** All of a scheduler's progress. Jobs from outside are kept apart, since they outlast a halt. */
export interface Agenda {
  forced: QueuedTask[];
  waiting: QueuedTask[];
  current: Current | null;
  /** The names of the blocked zones. */
  blocked: string[];
  /** Whether it has been to the fallback place since its last task. */
  isResting: boolean;
  /** The last goal that it has reached, for a robot that has no pose. */
  lastGoal: QueuedTask['goal'] | null;
  /** Since when it has been waiting for a pose. */
  blindSince: number | null;
  ended: { readonly name: string; readonly reason?: string | undefined }[];
}

export const EMPTY_AGENDA: Agenda = {
  forced: [],
  waiting: [],
  current: null,
  blocked: [],
  isResting: false,
  lastGoal: null,
  blindSince: null,
  ended: [],
};

/** The clock counts whole microseconds, so a timer may wake the tree this much early. */
const SLACK = 1e-6;

export const TOO_LATE = 'its time ran out before it could start';

export const hasOpened = ({ from = 0 }: QueuedTask, now: number): boolean => from <= now + SLACK;
export const hasClosed = ({ until }: QueuedTask, now: number): boolean => until !== undefined && until < now - SLACK;

/** Those of the highest priority, in their order. */
export function mostUrgent(tasks: readonly QueuedTask[]): QueuedTask[] {
  const highest = Math.max(...tasks.map(({ priority }) => priority));
  return tasks.filter(({ priority }) => priority === highest);
}

/** What a file writes under `scheduler`, beside its nodes. */
export const SCHEDULER_SETTINGS = {
  tasks: taskList.default([]).describe('Taken by priority, and then the nearest first.'),
  forced: taskList.default([]).describe('Taken first, in order. One that fails ends the list.'),
  fallback: spot.optional().describe('Where it goes when it has nothing to do.'),
  moveTries: tries.default(1).describe('How often the way to a goal is tried, unless the task says otherwise.'),
  workTries: tries.default(1).describe('How often an action is tried, unless the task says otherwise.'),
  zones: z.record(z.string(), zone).default({}).describe('Rectangles that can be blocked, by name or number.'),
  blocked: z.array(label).default([]).describe('The zones that are blocked at first.'),
  restart: z.string().optional().describe('The message that restarts it, with a `goal`, an `action` and `blocked`.'),
  stays: z.boolean().default(false).describe('Whether it waits to be halted when it has nothing left to do.'),
};

export const SCHEDULER_INPUTS = {
  ...SCHEDULER_SETTINGS,
  actions: z.array(z.string()).describe('A name for each child: `travel`, `jobs`, or that of an action.'),
};

export const SCHEDULER_OUTPUTS = {
  done: z.int().describe('How many tasks are done so far.'),
  failed: z.int().describe('How many have failed or expired.'),
  task: z.unknown().describe('The task under way: its `name`, `goal`, `action`, `data`, `try` and `avoid`.'),
};

export type SchedulerNode = NodeHandle<Values<typeof SCHEDULER_INPUTS>, Values<typeof SCHEDULER_OUTPUTS>, Agenda>;

type Node = Pick<NodeHandle<never, never, Agenda>, 'host' | 'memory' | 'path'>;

/** All that a scheduler learns of the world. `verify` puts every possible answer in its place. */
export interface SchedulerSensing {
  /** Seconds since the mission began, to set against the windows of these tasks. */
  time(node: Node, tasks: readonly QueuedTask[]): number;
  /** Nothing, if it is too soon to tell. */
  nearest(node: Node, tasks: readonly QueuedTask[]): QueuedTask | undefined;
}

/** Seconds for which a choice waits for a pose, on a robot that should have one. */
const POSE_TIMEOUT = 2;

/** Nothing for a place that there is not. Whatever travels there says so. */
export function locate({ host }: Pick<Node, 'host'>, goal: QueuedTask['goal'] | null): Spot | undefined {
  if (typeof goal !== 'string') return goal ?? undefined;
  const places = host.scope?.robot.places ?? {};
  return places[matchName(goal, Object.keys(places)) ?? ''];
}

/** The newest sample of the robot's device of that kind, or `null` if it has no such device. */
export function latestOf<Sample>({ host }: Pick<Node, 'host'>, kind: string): Sample | null | undefined {
  const choice = chooseDevice(host.scope?.robot.devices ?? new Map(), kind);
  return 'name' in choice ? (host.sense(choice.name) as Sample | undefined) : null;
}

/** By straight-line distance, and the first of equals. A task without a goal is at no distance. */
export function nearestTo(here: Spot | undefined, node: Node, tasks: readonly QueuedTask[]): QueuedTask | undefined {
  const distances = tasks.map(({ goal }) => {
    const there = locate(node, goal);
    return here && there ? Math.hypot(there.x - here.x, there.y - here.y) || 0 : 0;
  });
  return tasks[distances.indexOf(Math.min(...distances))];
}

export const LIVE_SENSING: SchedulerSensing = {
  time: ({ host }) => host.now(),
  nearest(node, tasks) {
    const { host, memory } = node;
    const pose = latestOf<Spot>(node, 'pose');
    if (pose === undefined) {
      memory.blindSince ??= host.now();
      if (host.now() - memory.blindSince < POSE_TIMEOUT) return undefined;
    } else memory.blindSince = null;
    return nearestTo(pose ?? (host.sense('pose') as Spot | undefined) ?? locate(node, memory.lastGoal), node, tasks);
  },
};
