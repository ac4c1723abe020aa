import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { isApart, ORIGIN } from '../geometry/pose.ts';
import { IcpMatcher } from './icp-matcher.ts';
import type { ScanMatcher } from './scan.ts';
import { SegmentMatcher } from './segment-matcher.ts';

export const MATCHERS = ['surfaces', 'published'] as const;
type MatcherName = (typeof MATCHERS)[number];

export const createScanMatcher = (matcher: MatcherName, start: Pose): ScanMatcher =>
  matcher === 'published' ? new SegmentMatcher(start) : new IcpMatcher(start);

export interface LoggedScan {
  readonly scan: Scan;
  readonly odometry: Pose;
}

/** A lidar that was carried by hand has the same odometry on every line. */
export const hasOdometry = (log: readonly LoggedScan[]): boolean =>
  log.some(({ odometry }) => isApart(odometry, log[0]?.odometry ?? odometry, 0, 0));

/** A pose for each scan of a log, from the first odometry on, and how many of the scans fitted earlier ones. */
export function trackLog(
  log: readonly LoggedScan[],
  method: MatcherName | 'odometry',
): { poses: Pose[]; matched: number } {
  if (method === 'odometry') return { poses: log.map(({ odometry }) => odometry), matched: 0 };
  const start = log[0]?.odometry ?? ORIGIN;
  const isCounted = hasOdometry(log);
  const matcher = createScanMatcher(method, start);
  let matched = 0;
  const poses = log.map(({ scan, odometry }) => {
    const pose = matcher.track(scan, isCounted ? odometry : undefined);
    if (matcher.fit > 0) matched += 1;
    return pose;
  });
  return { poses, matched };
}
