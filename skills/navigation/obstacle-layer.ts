import type { ObservedValueOf } from 'rxjs';
import { MotionTracker, type Traffic } from '../../algorithms/avoidance/motion-tracker.ts';
import { PlacedScan, thinned } from '../../algorithms/avoidance/placed-scan.ts';
import type { Footprint } from '../../algorithms/geometry/footprint.ts';
import { compose, distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import type { Clearance } from '../../algorithms/planning/clearance.ts';
import { cellAt } from '../../algorithms/planning/occupancy.ts';
import type { FloorMap, Pose, Scan, Sensors } from '../../core/index.ts';

/** Metres. What is found this near to something on the map is taken for that. */
const AS_MAPPED = 0.1;
/** Metres. A lidar's return stands for a disc of this radius, and so does a seen obstacle that gives none. */
const [RETURN_RADIUS, SEEN_RADIUS] = [0.03, 0.1];
/** Metres. Farther off, a small error of heading would put a mapped wall in the way. */
const MARKING_RANGE = 4;
/** Metres within which it looks for what moves. */
const TRACKING_RANGE = 8;

/** Marks and clears obstacles on a robot's map, from its lidar, bumpers and detectors. */
export class ObstacleLayer {
  readonly #floorMap: FloorMap;
  readonly #mapped: Clearance;
  readonly #footprint: Footprint;
  readonly #seconds: number;
  readonly #tracker = new MotionTracker();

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
    for (const { x, y, radius = SEEN_RADIUS } of obstacles) {
      const isMapped = radius <= SEEN_RADIUS && this.#mapped.at({ x, y }) < AS_MAPPED;
      if (!isMapped) this.#floorMap.mark({ x, y, radius, source: 'seen' }, this.#seconds);
    }
  }

  /** Only what stands is marked, and a mark that the beams pass through is gone. */
  scan(here: Pose, scan: Scan, time: number): Traffic {
    const placed = new PlacedScan(scan, here, time, this.#footprint);
    for (const mark of this.#floorMap.marks)
      if (mark.source === 'laser' && placed.showsFree(mark)) this.#floorMap.unmark(mark);
    const unmapped = placed.returns(TRACKING_RANGE).filter((point) => !this.#isMapped(point));
    const { standing, compact, movers, paused } = this.#tracker.update(placed, unmapped);
    const near = (points: readonly Point[]) =>
      thinned(points.filter((at) => distanceBetween(here, at) <= MARKING_RANGE));
    const traffic = { standing: near(standing), compact: near(compact), movers, paused: near(paused) };
    for (const { x, y } of traffic.standing)
      this.#floorMap.mark({ x, y, radius: RETURN_RADIUS, source: 'laser' }, this.#seconds);
    return traffic;
  }

  #isMapped(point: Point): boolean {
    const cell = cellAt(this.#mapped.geometry, point);
    return !cell || this.#mapped.ofCell(cell) < AS_MAPPED;
  }
}
