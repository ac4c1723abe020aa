import type { OccupancyGrid } from '../../core/kernel/floor-map.ts';
import type { Pose } from '../../core/values/pose.ts';
import { atOnce } from '../in-steps.ts';
import { hasOdometry, type LoggedScan } from '../scan-matching/matchers.ts';
import { type Localisation, Localiser } from './localiser.ts';
import { MapMatcher } from './map-matcher.ts';

/** What a robot would have made of each scan of a log, as it came. */
export function localiseLog(log: readonly LoggedScan[], grid: OccupancyGrid, start?: Pose): Localisation[] {
  const localiser = new Localiser(new MapMatcher(grid), start && { pose: start });
  const isCounted = hasOdometry(log);
  return log.map(({ scan, odometry }) => atOnce(localiser.update(scan, isCounted ? odometry : undefined)));
}
