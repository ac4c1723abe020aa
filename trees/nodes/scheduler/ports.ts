import { z } from 'zod';
import type { Values } from '../../../core/values/ports.ts';
import { spot } from '../../../core/values/spot.ts';
import { zone } from '../../../core/values/zone.ts';
import type { NodeHandle } from '../../node.ts';
import type { Agenda } from './agenda.ts';
import { label, taskList, tries } from './tasks.ts';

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
