import type { Pose, Twist } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { type Footprint, gapTo, reachOf } from '../geometry/footprint.ts';
import { advance, compose, distanceBetween, ORIGIN, type Point, relativeTo } from '../geometry/pose.ts';
import { MotionTracker, type Mover, moved } from './motion-tracker.ts';
import { OWN_BODY, PlacedScan } from './placed-scan.ts';

/** Metres that it keeps on every side, unless something is nearer already. */
export const PADDING = 0.02;
/** Metres: the shortest step along a motion, and less than what counts as coming nearer. */
const [FINEST_STEP, ROUNDING] = [0.01, 0.002];
/** Metres beyond its outline at which a lidar must see, for the robot to see where it goes. */
const LOOK_AHEAD = 0.15;
/** What passes out of view is remembered within this many metres of the robot, for so many seconds, this far apart. */
const MEMORY = { reach: 0.6, seconds: 30, spacing: 0.02 };
/** Seconds ahead at which it looks where movers will be, and the metres from the robot within which it follows them. */
const [FORECASTS, TRACKING_REACH] = [[0.2, 0.4, 0.6, 0.8], 2.5];
/** Metres. A mover that will come this near is about to touch. */
const NEAR_MISS = 0.08;

interface View {
  readonly placed: PlacedScan;
  readonly tracker: MotionTracker;
  readonly standing: readonly Point[];
  readonly movers: readonly Mover[];
}

/** The speed of the fastest point of a robot, at most. Travel is measured by it, so that a turn on the spot has some. */
export const sweepSpeed = ({ forward = 0, sideways = 0, turn = 0 }: Twist, { radius }: Footprint): number =>
  Math.sqrt(forward * forward + sideways * sideways) + Math.abs(turn) * radius;

/** The speed from which a robot stops within a distance, if it reacts after so many seconds and then brakes evenly. */
export const stoppingSpeed = (distance: number, reaction: number, braking: number): number =>
  Math.sqrt((braking * reaction) ** 2 + 2 * braking * Math.max(distance, 0)) - braking * reaction;

/** What a robot's lidars show around it, and what has lately passed out of their view. */
export class Surroundings {
  readonly #footprint: Footprint;
  readonly #reach: number;
  readonly #views = new Map<string, View>();
  #remembered: (Point & { readonly until: number })[] = [];
  /** Where the robot was at the newest scan, in a frame that does not jump. What follows is as seen from there. */
  #pose = ORIGIN;
  #obstacles: Point[] = [];
  #nearest = Infinity;
  /** Where movers are about to touch it. */
  #contacts: Point[] = [];
  /** The discs in which lidars see nothing, where they stick out of the footprint. They count as part of it. */
  #blindSpots: (Point & { readonly radius: number })[] = [];

  /** `reach` is the most travel that it will be asked about. */
  constructor(footprint: Footprint, reach: number) {
    this.#footprint = footprint;
    this.#reach = Math.max(reach, MEMORY.reach);
  }

  /** Metres that it can travel within the range of its lidars. */
  get range(): number {
    const ranges = [...this.#views.values()].map(({ placed }) => placed.scan.maxRange ?? Infinity);
    return Math.min(...ranges) - this.#footprint.radius;
  }

  see(lidar: string, scan: Scan, pose: Pose, time: number): void {
    const before = this.#views.get(lidar);
    const placed = new PlacedScan(scan, pose, time, this.#footprint);
    const tracker = before?.tracker ?? new MotionTracker();
    const returns = placed.returns(Math.max(this.#reach, TRACKING_REACH) + 2 * this.#footprint.radius);
    this.#views.set(lidar, { placed, tracker, ...tracker.update(placed, returns) });
    this.#pose = pose;
    this.#remember(before?.standing ?? [], time);
    this.#gather();
  }

  /** For a lidar that has fallen silent. */
  forget(lidar: string): void {
    if (this.#views.delete(lidar)) this.#gather();
  }

  /** Whether its lidars look where a twist takes its centre, over its whole width. */
  looksAlong({ forward = 0, sideways = 0 }: Twist): boolean {
    if (forward === 0 && sideways === 0) return true;
    const direction = Math.atan2(sideways, forward);
    const frame = compose(this.#pose, { x: 0, y: 0, heading: direction });
    const x = reachOf(this.#footprint, direction) + LOOK_AHEAD;
    const half = reachOf(this.#footprint, direction + Math.PI / 2);
    return [-half, 0, half].every((y) => this.#isCovered(compose(frame, { x, y })));
  }

  /** The travel along a twist's curve before something is in the way, up to `most`, and where that thing is. */
  freeTravel(twist: Twist, most: number): { readonly travel: number; readonly obstacle?: Point } {
    const speed = sweepSpeed(twist, this.#footprint);
    const padding = Math.min(PADDING, this.#nearest - ROUNDING);
    // No point of the robot moves farther than the travel, so each step can be as long as the gap that is left.
    for (let travel = Math.max(this.#nearest - padding, FINEST_STEP); travel < most; ) {
      const { gap, obstacle } = this.#nearestTo(advance(ORIGIN, twist, travel / speed));
      if (obstacle && gap < padding) return { travel: travel - FINEST_STEP, obstacle };
      travel += Math.max(gap - padding, FINEST_STEP);
    }
    return { travel: most };
  }

  /** Where a mover is about to touch the robot, at a point that this twist brings toward it faster than `speed`. */
  contactAhead({ forward = 0, sideways = 0, turn = 0 }: Twist, speed: number): Point | undefined {
    return this.#contacts.find(({ x, y }) => {
      const lever = Math.hypot(x, y);
      return (forward * x + sideways * y) / lever + Math.abs(turn) * lever > speed;
    });
  }

  #isCovered(point: Point): boolean {
    for (const { placed } of this.#views.values()) if (placed.covers(point)) return true;
    return false;
  }

  /** A robot that turns away from a wall swings its tail into the part that it saw a moment ago. */
  #remember(seenBefore: readonly Point[], time: number): void {
    const isHidden = (point: Point): boolean =>
      distanceBetween(point, this.#pose) < this.#footprint.radius + MEMORY.reach && !this.#isCovered(point);
    this.#remembered = this.#remembered.filter((point) => point.until > time && isHidden(point));
    for (const point of seenBefore.filter(isHidden))
      if (this.#remembered.every((other) => distanceBetween(other, point) > MEMORY.spacing))
        this.#remembered.push({ x: point.x, y: point.y, until: time + MEMORY.seconds });
  }

  #gather(): void {
    const views = [...this.#views.values()];
    this.#blindSpots = views
      .map(({ placed: { scan } }) => ({ x: scan.at?.x ?? 0, y: scan.at?.y ?? 0, radius: scan.minRange ?? 0 }))
      .filter(({ x, y, radius }) => gapTo(this.#footprint, x, y) + radius > 0);
    [this.#obstacles, this.#contacts] = [[], []];
    for (const point of this.#remembered) this.#add(point);
    for (const { standing, movers } of views) {
      for (const point of standing) this.#add(point);
      for (const { points, velocity } of movers) for (const point of points) this.#addMoving(point, velocity);
    }
    this.#nearest = this.#nearestTo(ORIGIN).gap;
  }

  #add(point: Point): void {
    if (distanceBetween(point, this.#pose) > this.#reach + 2 * this.#footprint.radius) return;
    const local = relativeTo(this.#pose, point);
    if (gapTo(this.#footprint, local.x, local.y) > -OWN_BODY) this.#obstacles.push(local);
  }

  /** A mover is in the way wherever it will be in the next moments, up to where it meets the robot. */
  #addMoving(point: Point, velocity: Point): void {
    this.#add(point);
    for (const seconds of FORECASTS) {
      const next = moved(point, velocity, seconds);
      const local = relativeTo(this.#pose, next);
      if (gapTo(this.#footprint, local.x, local.y) < NEAR_MISS) return void this.#contacts.push(local);
      this.#add(next);
    }
  }

  #nearestTo(pose: Pose): { readonly gap: number; readonly obstacle: Point | undefined } {
    const cos = Math.cos(pose.heading);
    const sin = Math.sin(pose.heading);
    let least = Infinity;
    let obstacle: Point | undefined;
    for (const point of this.#obstacles) {
      const x = cos * (point.x - pose.x) + sin * (point.y - pose.y);
      const y = cos * (point.y - pose.y) - sin * (point.x - pose.x);
      let gap = gapTo(this.#footprint, x, y);
      for (const spot of this.#blindSpots)
        gap = Math.min(gap, Math.sqrt((x - spot.x) ** 2 + (y - spot.y) ** 2) - spot.radius);
      if (gap >= least) continue;
      least = gap;
      obstacle = point;
    }
    return { gap: least, obstacle };
  }
}
