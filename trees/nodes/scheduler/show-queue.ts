import { MOST_QUEUE_ROWS, type QueueReport, type QueueRow } from '../../../core/contracts/queue-report.ts';
import type { NodeHandle } from '../../node.ts';
import { nameOf, type QueuedTask } from './tasks.ts';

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
