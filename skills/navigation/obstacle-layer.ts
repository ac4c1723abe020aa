import type { ObservedValueOf } from 'rxjs';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { compose, distanceBetween, ORIGIN, type Point, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Clearance } from '../../algorithms/planning/clearance.ts';
import type { FloorMap, Pose, Scan, Sensors } from '../../core/index.ts';
import type { Footprint } from './planner.ts';

/** Metres. What is found this near to something on the map is taken for that. */
const AS_MAPPED = 0.1;
/** Metres. A lidar's return stands for a disc of this radius, and so does a seen obstacle that gives none. */
const [RETURN_RADIUS, SEEN_RADIUS] = [0.05, 0.1];
/** Metres. Farther off, a small error of heading would put a mapped wall in the way. */
const MARKING_RANGE = 4;

/** Marks and clears obstacles on a robot's map, from its lidar, bumpers and detectors. */
export class ObstacleLayer {
  readonly #floorMap: FloorMap;
  readonly #mapped: Clearance;
  readonly #footprint: Footprint;
  readonly #seconds: number;

  constructor(floorMap: FloorMap, mapped: Clearance, footprint: Footprint, seconds: number) {
    this.#floorMap = floorMap;
    this.#mapped = mapped;
    this.#footprint = footprint;
    this.#seconds = seconds;
  }

  /** It cannot tell which part of its front has touched, so it marks all of that. */
  touch(here: Pose, source: 'stall' | 'bumper'): void {
    const { ahead, aside } = this.#footprint;
    const radius = aside / 2;
    for (const y of [-aside, 0, aside]) {
      const { x: east, y: north } = compose(here, { x: ahead + radius, y });
      this.#floorMap.mark({ x: east, y: north, radius, source }, this.#seconds);
    }
  }

  see({ obstacles }: ObservedValueOf<Sensors['obstacles']['samples$']>): void {
    if (!Array.isArray(obstacles)) throw new Error('a sample of its obstacles has no list called "obstacles"');
    for (const { x, y, radius = SEEN_RADIUS } of obstacles) this.#find({ x, y }, radius, 'seen');
  }

  /** A mark that the beams now pass through is gone, so that what moves leaves no trail. */
  scan(here: Pose, { ranges, firstAngle, angleStep, at = ORIGIN }: Scan): void {
    const laser = compose(here, { x: at.x, y: at.y });
    for (const mark of this.#floorMap.marks.filter(({ source }) => source === 'laser')) {
      const { x, y } = relativeTo(laser, mark);
      const distance = Math.hypot(x, y);
      const middle = firstAngle + (angleStep * (ranges.length - 1)) / 2;
      const beam = Math.round((wrapAngle(Math.atan2(y, x) - middle) + middle - firstAngle) / angleStep);
      const passes = (range: number | undefined): boolean =>
        range !== undefined && range > distance + 2 * RETURN_RADIUS;
      // With no return, a beam may as well have met something too near or too dark.
      const near = [ranges[beam - 1], ranges[beam], ranges[beam + 1]];
      if (near.every(passes) && (near.some(Number.isFinite) || distance > 2 * this.#footprint.radius))
        this.#floorMap.unmark(mark);
    }
    for (const [beam, range] of ranges.entries()) {
      if (!(range > 0 && range <= MARKING_RANGE)) continue;
      const angle = firstAngle + beam * angleStep;
      const hit = compose(laser, { x: range * Math.cos(angle), y: range * Math.sin(angle) });
      const isOwnBody = distanceBetween(here, hit) < Math.min(this.#footprint.ahead, this.#footprint.aside);
      if (!isOwnBody) this.#find(hit, RETURN_RADIUS, 'laser');
    }
  }

  #find({ x, y }: Point, radius: number, source: string): void {
    const isMapped = radius <= SEEN_RADIUS && this.#mapped.at({ x, y }) < AS_MAPPED;
    if (!isMapped) this.#floorMap.mark({ x, y, radius, source }, this.#seconds);
  }
}
