import { cutOff } from '../../core/kernel/cut-off.ts';
import type { CheckpointTool } from '../../core/kernel/task-progress.ts';

export const MOVED_UNCOUNTED = cutOff('it was cut off in mid-move, and cannot tell how far the robot has come');

/**
 * The progress of a move that is measured from where it began, or nothing if it had not begun to move. Throws if it is
 * not known how far the robot has come. Such a skill keeps `null` until it moves.
 */
export function recallMove<Kept>(checkpoint: CheckpointTool, isByOdometry = true): Kept | undefined {
  const kept = checkpoint.recall<Kept | null>();
  if (checkpoint.isResumed && (kept === undefined || (isByOdometry && checkpoint.isOdometryLost)))
    throw new Error(MOVED_UNCOUNTED);
  return kept ?? undefined;
}
