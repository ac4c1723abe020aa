import { catchError, EMPTY, type Observable, tap } from 'rxjs';
import type { Zone } from '../../../algorithms/geometry/polygon.ts';
import type { JobState } from '../../../core/contracts/jobs.ts';
import { recordAsBegun } from '../../../core/kernel/resume-skill.ts';
import { type NodeHandle, scopeOf } from '../../node.ts';
import type { QueuedTask } from './tasks.ts';

export interface HeldJob {
  /** Whether an at-most-once step of its action has begun. */
  isSpent?: boolean;
}

/** Where a scheduler's jobs come from: its own queue, or its team's. A job's `key` is its task's `job`. */
export interface JobSource {
  readonly counts: { readonly done: number; readonly failed: number };
  readonly tasks: readonly QueuedTask[];
  /** Whether no more will come. */
  readonly isClosed?: boolean;
  /** That job, unless it has ended. */
  find(key: string | undefined): HeldJob | undefined;
  /** Asks whether the job's action may begin. The tree wakes when it may. */
  mayWork(key: string): boolean;
  move(key: string, state: JobState, reason?: string): void;
  /** Notes that a step of a job is tried again. Its next status says so. */
  markRepeated(key: string | undefined): void;
  /** Hears the blocked zones when the scheduler has nothing to do, and `null` when it is busy or halted. */
  setIdle?(blocked: readonly Zone[] | null): void;
}

/** Acts once the present is saved. If it cannot be, a restart would not resume unasked, and by default it acts anyway. */
export const onceSaved = (
  node: Pick<NodeHandle, 'host' | 'type'>,
  act: () => void,
  onUnsaved = act,
): Observable<never> =>
  recordAsBegun({ ...scopeOf(node), branch: undefined }).pipe(
    tap({ complete: act, error: () => onUnsaved() }),
    catchError(() => EMPTY),
  );
