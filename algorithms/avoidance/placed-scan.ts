import type { Pose } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { TURN, toRadians } from '../geometry/angles.ts';
import { type Footprint, gapTo } from '../geometry/footprint.ts';
import { compose, distanceBetween, ORIGIN, type Point } from '../geometry/pose.ts';

/** Metres. A return this far inside the footprint is from the robot itself, and no noise on what it touches. */
export const OWN_BODY = 0.015;
/** Metres by which beams must pass a point to show that nothing is there, and the angle each way over which they must. */
const [PASSING, PASSING_ANGLE] = [0.08, toRadians(1.5)];
/** A post on the robot that hides less than this each way leaves no blind spot. */
const THIN_POST = toRadians(10);

/** A scan, and where the robot stood for it. Points are in the frame of that pose. */
export class PlacedScan {
  readonly scan: Scan;
  readonly time: number;
  readonly #lidar: Pose;
  readonly #footprint: Footprint;

  constructor(scan: Scan, robot: Pose, time: number, footprint: Footprint) {
    const { x, y } = scan.at ?? ORIGIN;
    this.scan = scan;
    this.time = time;
    this.#lidar = compose(robot, { x, y });
    this.#footprint = footprint;
  }

  distanceTo(point: Point): number {
    return distanceBetween(this.#lidar, point);
  }

  /** What the beams have met within this many metres of the lidar, in their order. */
  returns(within: number, from = 0, to = this.scan.ranges.length): Point[] {
    const { ranges, firstAngle, angleStep } = this.scan;
    const { x, y, heading } = this.#lidar;
    const points: Point[] = [];
    for (let beam = from; beam < to; beam++) {
      const range = ranges[beam] as number;
      if (!(range > 0 && range <= within) || this.#meetsRobot(beam)) continue;
      const angle = heading + firstAngle + beam * angleStep;
      points.push({ x: x + range * Math.cos(angle), y: y + range * Math.sin(angle) });
    }
    return points;
  }

  /** What its first and its last beams have met. Two at each end, since one may drop out. */
  edges(): Point[] {
    const [{ length }, near] = [this.scan.ranges, 4 * this.#footprint.radius];
    return [this.returns(near, 0, 2)[0], this.returns(near, length - 2).at(-1)].flatMap((edge) => edge ?? []);
  }

  /** Whether any beam goes out in the direction of a point. */
  covers(point: Point): boolean {
    const beam = this.#beamToward(point);
    if (beam === undefined) return false;
    const spread = Math.ceil(THIN_POST / Math.abs(this.scan.angleStep));
    const last = Math.min(beam + spread, this.scan.ranges.length - 1);
    for (let near = Math.max(beam - spread, 0); near <= last; near++) if (!this.#meetsRobot(near)) return true;
    return false;
  }

  /** Whether the beams have passed through a point. */
  showsFree(point: Point): boolean {
    const { ranges, angleStep, minRange = 0, maxRange = Infinity } = this.scan;
    const distance = this.distanceTo(point);
    // With no return, a beam may as well have met something too near or too far.
    const beam = distance < minRange + PASSING || distance > maxRange - PASSING ? undefined : this.#beamToward(point);
    if (beam === undefined) return false;
    const spread = Math.ceil(PASSING_ANGLE / Math.abs(angleStep));
    for (let near = beam - spread; near <= beam + spread; near++)
      if (!((ranges[near] as number) > distance + PASSING)) return false;
    return true;
  }

  #beamToward({ x, y }: Point): number | undefined {
    const { ranges, firstAngle, angleStep } = this.scan;
    const angle = Math.atan2(y - this.#lidar.y, x - this.#lidar.x) - this.#lidar.heading - firstAngle;
    const turns = (angle * Math.sign(angleStep) + Math.abs(angleStep) / 2) / TURN;
    const beam = Math.floor(((turns - Math.floor(turns)) * TURN) / Math.abs(angleStep));
    return beam < ranges.length ? beam : undefined;
  }

  #meetsRobot(beam: number): boolean {
    const { ranges, firstAngle, angleStep, at = ORIGIN } = this.scan;
    const range = ranges[beam] as number;
    if (!(range > 0 && range < 2 * this.#footprint.radius)) return false;
    const angle = firstAngle + beam * angleStep;
    return gapTo(this.#footprint, at.x + range * Math.cos(angle), at.y + range * Math.sin(angle)) < -OWN_BODY;
  }
}

/** Metres between two points that are kept of an outline. */
const SPACING = 0.1;

/** Enough of an outline's points to show where it is, with the ends of each stretch. */
export function thinned(points: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const [index, point] of points.entries()) {
    const [last, next] = [kept.at(-1), points[index + 1]];
    if (!last || !next || distanceBetween(last, next) > SPACING || distanceBetween(last, point) > SPACING)
      kept.push(point);
  }
  return kept;
}
