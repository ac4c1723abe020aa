import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { TURN } from '../geometry/angles.ts';
import { compose, ORIGIN, type Point } from '../geometry/pose.ts';

/** Lidar odometry: tracks a robot by scan matching. */
export interface ScanMatcher {
  /** The pose at this scan. `odometry` is the encoders' count at the same moment, if they are to be used. */
  track(scan: Scan, odometry?: Pose): Pose;
  /** How much of the last scan fitted the earlier ones, from 0 to 1. At 0, its pose is the encoders' alone. */
  readonly fit: number;
}

/** Where a beam struck, in the robot's frame. */
export interface Return extends Point {
  readonly range: number;
  readonly beam: number;
}

const isReturn = (range: number, { minRange, maxRange }: Scan): boolean =>
  Number.isFinite(range) && range > 0 && range >= minRange && range <= maxRange;

/** Where the beams start, for a robot that stands so. */
export const laserAt = (robot: Pose, { at }: Scan): Pose => (at ? compose(robot, at) : robot);

/** The beams that struck something, in order. */
export function returnsOf(scan: Scan): Return[] {
  const { ranges, firstAngle, angleStep } = scan;
  const { x, y } = scan.at ?? ORIGIN;
  const returns: Return[] = [];
  for (let beam = 0; beam < ranges.length; beam++) {
    const range = ranges[beam] as number;
    if (!isReturn(range, scan)) continue;
    const angle = firstAngle + beam * angleStep;
    returns.push({ x: x + range * Math.cos(angle), y: y + range * Math.sin(angle), range, beam });
  }
  return returns;
}

/** A test of whether the beams around a point all went on at least `margin` metres past it. */
export function seenThroughBy(scan: Scan, robot: Pose, margin: number): (point: Point) => boolean {
  const { ranges, firstAngle, angleStep } = scan;
  const laser = laserAt(robot, scan);
  const beamsATurn = TURN / Math.abs(angleStep);
  return ({ x, y }) => {
    const east = x - laser.x;
    const north = y - laser.y;
    const beams = (Math.atan2(north, east) - laser.heading - firstAngle) / angleStep;
    const nearest = Math.round(beams - Math.floor(beams / beamsATurn) * beamsATurn);
    if (nearest < 1 || nearest > ranges.length - 2) return false;
    const beyond = Math.sqrt(east * east + north * north) + margin;
    for (let beam = nearest - 1; beam <= nearest + 1; beam++) {
      const range = ranges[beam] as number;
      if (!(range > beyond && isReturn(range, scan))) return false;
    }
    return true;
  };
}
