import type { Settings } from '../../core/kernel/branch.ts';
import type { Leftover } from '../../core/kernel/savepoint.ts';
import type { Pose } from '../../core/values/pose.ts';

/** What a checkpoint holds of a robot, beside its tree and its services. */
export interface SavedRobot {
  readonly isDone: boolean;
  readonly leftovers: readonly Leftover[];
  /** See `Keeping`. */
  readonly onceTasks?: readonly string[];
  readonly latched?: Settings | undefined;
  /** Its last pose, and whether the mission has been changed to find that by another service, which starts from it. */
  readonly pose?: Pose | undefined;
  readonly isHandingOverPose?: boolean;
}
