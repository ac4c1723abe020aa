import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { compose, distanceBetween, ORIGIN } from '../geometry/pose.ts';
import { IcpMatcher } from '../scan-matching/icp-matcher.ts';
import type { Measurement } from './fit-wheels.ts';
import { AS_SUPPOSED, type Motion, poseAfter, trueMotion } from './wheel-geometry.ts';

/** A scan that was taken at rest, so that neither its sweep nor its latency matters. */
export interface Stop {
  readonly scan: Scan;
  /** What odometry counted since the stop before. */
  readonly motions: readonly Motion[];
}

/** Scans are matched again with odometry that is off by this share. What they really fix does not follow it. */
const MISLEADING = 0.05;
/** The share of that by which a sound result may follow. */
const MOST_FOLLOWED = 0.25;
/** Radians. A move that turns less is a straight one. */
const STRAIGHT = 0.2;

/**
 * How far the base turned between stops, and how far it went on straight moves. Neither depends on where the lidar is
 * mounted. It gives nothing if the surroundings do not fix them, as along a corridor.
 */
export function surveyByLidar(stops: readonly Stop[], lever: number): Measurement[] | undefined {
  const found = measure(stops, lever, 1);
  const misled = measure(stops, lever, 1 + MISLEADING);
  const total = (measurements: readonly Measurement[], wanted: Measurement['of']): number =>
    measurements.reduce((sum, { of, value }) => sum + (of === wanted ? Math.abs(value) : 0), 0);
  const isFixed = (of: Measurement['of']): boolean =>
    Math.abs(total(misled, of) / total(found, of) - 1) < MOST_FOLLOWED * MISLEADING;
  return isFixed('distance') && isFixed('turn') ? found : undefined;
}

function measure(stops: readonly Stop[], lever: number, scale: number): Measurement[] {
  const matcher = new IcpMatcher(ORIGIN);
  const geometry = { ...AS_SUPPOSED, left: scale, right: scale };
  let odometry = ORIGIN;
  let before: Pose | undefined;
  return stops.flatMap(({ scan, motions }): Measurement[] => {
    odometry = compose(odometry, poseAfter(motions.map((motion) => trueMotion(motion, lever, geometry))));
    const [from, to] = [before, matcher.track(scan, odometry)];
    before = to;
    if (!from) return [];
    const turn: Measurement = { motions, of: 'turn', value: wrapAngle(to.heading - from.heading) };
    const isStraight = Math.abs(poseAfter(motions).heading) < STRAIGHT;
    return isStraight ? [turn, { motions, of: 'distance', value: distanceBetween(from, to) }] : [turn];
  });
}
