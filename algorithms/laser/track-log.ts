import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { ORIGIN } from '../geometry/pose.ts';
import { isApart } from './scan-tracker.ts';
import { createTracker, type Matcher } from './trackers.ts';

export interface LoggedScan {
  readonly scan: Scan;
  readonly odometry: Pose;
}

/** A pose for each scan of a log, from the first odometry on, and how many of the scans fitted earlier ones. */
export function trackLog(log: readonly LoggedScan[], method: Matcher | 'odometry'): { poses: Pose[]; matched: number } {
  if (method === 'odometry') return { poses: log.map(({ odometry }) => odometry), matched: 0 };
  const start = log[0]?.odometry ?? ORIGIN;
  // A laser that was carried by hand has the same odometry on every line.
  const hasOdometry = log.some(({ odometry }) => isApart(odometry, start, 0, 0));
  const tracker = createTracker(method, start);
  let matched = 0;
  const poses = log.map(({ scan, odometry }) => {
    const pose = tracker.track(scan, hasOdometry ? odometry : undefined);
    if (tracker.fit > 0) matched += 1;
    return pose;
  });
  return { poses, matched };
}
