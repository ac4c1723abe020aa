import { z } from 'zod';
import type { Zone } from '../../../algorithms/geometry/polygon.ts';
import { MOST_QUEUE_ROWS, type QueueReport, type QueueRow } from '../../../core/contracts/reports.ts';
import { duration } from '../../../core/values/quantities.ts';
import { spot } from '../../../core/values/spot.ts';
import type { NodeHandle } from '../../node.ts';
import { count } from '../loops.ts';

/** The children of a scheduler that are not actions. */
export const [TRAVEL, JOBS] = ['travel', 'jobs'];
const MOST_TASKS = 10_000;

/** A name may be written as a number, as zones usually are. */
export const label = z.union([z.string().min(1), z.number()], { error: 'Write a name or a number.' }).transform(String);
export const tries = count(1);

const single = z.strictObject({
  name: label.optional().describe('What logs and the inspector call it. By default, its action and its goal.'),
  goal: spot.optional().describe('Where it is done. Without one, wherever the robot is.'),
  action: label.optional().describe('What is done there: one of `actions`. Without one, arriving is all.'),
  data: z.unknown().optional().describe('Anything else that the action needs.'),
  priority: z.number().default(0).describe('Higher goes first.'),
  from: duration.optional().describe("The earliest that it may start, from the mission's start."),
  until: duration.optional().describe('The latest that it may start.'),
  moveTries: tries.optional().describe('How often the way to its goal is tried.'),
  workTries: tries.optional().describe('How often its action is tried.'),
  timeout: duration.positive().optional().describe('How long all its tries together may take.'),
});

export const taskSchema = single.extend({
  followedBy: z.array(single).optional().describe('Tasks that are forced once it is done.'),
});

export const taskList = z.array(taskSchema).max(MOST_TASKS, `A scheduler takes ${MOST_TASKS} tasks at most.`);

/** A task as it waits. One from outside has the key of its `job`. */
export type QueuedTask = z.output<typeof taskSchema> & { readonly job?: string };

export function nameOf({ name, action, goal }: Pick<QueuedTask, 'name' | 'action' | 'goal'>): string {
  const where = typeof goal === 'object' ? `${goal.x}, ${goal.y}` : goal;
  return name ?? ([action, where].filter(Boolean).join(' at ') || 'nothing');
}

/** What `travel` and the actions find under the key `task`. */
interface TaskInfo extends Pick<QueuedTask, 'goal' | 'action' | 'data'> {
  readonly name: string;
  /** Which try at moving, or at working, this is: from 1. */
  readonly try: number;
  /** The zones that are blocked. */
  readonly avoid: readonly Zone[];
}

export function taskInfoOf(task: Partial<QueuedTask>, attempt = 1, avoid: readonly Zone[] = []): TaskInfo {
  const { goal, action, data } = task;
  return { name: nameOf(task), goal, action, data, try: attempt, avoid };
}

const seconds = (time: number): string => `${Number(time.toFixed(1))} s`;

export function rowOf(task: QueuedTask, state: string, more?: string): QueueRow {
  const { name, goal, action, priority, from, until } = task;
  const facts = [
    more,
    name !== undefined && (goal || action) && nameOf({ goal, action }),
    priority !== 0 && `priority ${priority}`,
    from !== undefined && `from ${seconds(from)}`,
    until !== undefined && `until ${seconds(until)}`,
  ];
  return { name: nameOf(task), state, detail: facts.filter(Boolean).join(', ') };
}

export const byPriority = (tasks: readonly QueuedTask[]): QueuedTask[] =>
  tasks.toSorted((a, b) => b.priority - a.priority);

/** Puts a queue on the log, for the inspector. */
export function showQueue({ host, path }: Pick<NodeHandle, 'host' | 'path'>, name: string, report: QueueReport): void {
  const robot = host.scope?.robot;
  const value = { ...report, queue: report.queue.slice(0, MOST_QUEUE_ROWS) };
  robot?.log.add({ type: 'report', robot: robot.name, path, name, value });
}
