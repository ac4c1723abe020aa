import type { QueuedTask } from './tasks.ts';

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

export const hasOpened = ({ from = 0 }: QueuedTask, now: number): boolean => from <= now + SLACK;
export const hasClosed = ({ until }: QueuedTask, now: number): boolean => until !== undefined && until < now - SLACK;

/** Those of the highest priority, in their order. */
export function mostUrgent(tasks: readonly QueuedTask[]): QueuedTask[] {
  const highest = Math.max(...tasks.map(({ priority }) => priority));
  return tasks.filter(({ priority }) => priority === highest);
}
