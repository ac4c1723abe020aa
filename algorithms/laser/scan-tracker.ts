import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { distanceBetween } from '../geometry/pose.ts';

/** Follows a robot from scan to scan. */
export interface ScanTracker {
  /** The pose at this scan. `odometry` is the encoders' count at the same moment, if they are to be used. */
  track(scan: Scan, odometry?: Pose): Pose;
  /** How much of the last scan fitted the earlier ones, from 0 to 1. At 0, its pose is the encoders' alone. */
  readonly fit: number;
}

/** Whether two poses differ by more than a distance, or by more than a turn. */
export const isApart = (a: Pose, b: Pose, distance: number, turn: number): boolean =>
  distanceBetween(a, b) > distance || Math.abs(wrapAngle(a.heading - b.heading)) > turn;
