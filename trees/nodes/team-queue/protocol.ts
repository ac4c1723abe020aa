import type { Zone } from '../../../algorithms/geometry/polygon.ts';
import type { Spot } from '../../../core/kernel/robot.ts';
import type { QueuedTask } from '../scheduler/tasks.ts';

// Each side says how things stand, and only once that is saved, so a message may be lost, repeated or overtaken.
// A job's action needs the order `begin`, after which the queue takes the job back only if the robot returns it.

export const [JOB_REPORT, JOB_ORDER, JOBS_CLOSED] = ['job-report', 'job-order', 'jobs-closed'];

/** How often a robot reports within `team.lostAfter`. */
export const REPORTS = 4;

/** A job goes through the first three in order, and from any of them to one of the others. */
export type Stage = 'travelling' | 'arrived' | 'working' | 'returned' | 'done' | 'failed' | 'cancelled';

export const isHeld = (stage: Stage): boolean => stage === 'travelling' || stage === 'arrived' || stage === 'working';

/** From a robot to the queue. */
export interface Report {
  /** That of the last order that it has had. `stage`, `reason` and `repeated` are of that order's job. */
  readonly ticket: number;
  readonly stage: Stage;
  readonly reason?: string | undefined;
  readonly repeated?: true | undefined;
  readonly state: 'free' | 'busy' | 'low';
  readonly position?: Spot | undefined;
  readonly actions: readonly string[];
  /** Its blocked zones. */
  readonly avoid: readonly Zone[];
}

/** From the queue to a robot. Each job that a robot is given has a higher ticket than its last. */
export interface Order {
  readonly ticket: number;
  readonly verb: 'take' | 'begin' | 'drop';
  readonly task?: QueuedTask | undefined;
}
