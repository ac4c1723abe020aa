import type { Pose, Twist } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { type Footprint, gapTo, reachOf } from '../geometry/footprint.ts';
import { rectangle } from '../geometry/polygon.ts';
import { advance, compose, distanceBetween, ORIGIN, type Point, relativeTo } from '../geometry/pose.ts';
import { MotionTracker, type Mover, moved, type Traffic } from './motion-tracker.ts';
import { OWN_BODY, PlacedScan, thinned } from './placed-scan.ts';

/** Metres that it keeps on every side, unless something is nearer already. */
export const PADDING = 0.02;
/** Metres: the shortest step along a motion, and less than what counts as coming nearer. */
const [FINEST_STEP, ROUNDING] = [0.01, 0.002];
/** Metres beyond its outline at which a lidar must see, for the robot to see where it goes. */
const LOOK_AHEAD = 0.15;
/** What passes out of view is remembered within this many metres of the robot, and this far apart. */
const MEMORY = { reach: 0.6, spacing: 0.02 };
/** For so many seconds, if it may have left or was only guessed at, and if it was never seen to move. */
const REMEMBERED = { briefly: 12, long: 180 };
/** How far ahead it looks where movers will be. */
const FORECAST = { seconds: 0.7, step: 0.075 };
/** Metres from the robot within which it follows them. */
const TRACKING_REACH = 4;
/** Seconds for which something must move to be company, and of looking for which more is then expected. A scan counts for a `glance` at most. */
const COMPANY = { after: 0.6, lasts: 180, glance: 1 };
/** The share of its speed by which the tail also sways, since the wheels do not keep step. */
const WHEEL_NOISE = 0.045;
/** Metres. A mover that will come this near is about to touch. */
const NEAR_MISS = 0.1;

interface View extends Traffic {
  readonly placed: PlacedScan;
  readonly tracker: MotionTracker;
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
  #movers: Mover[] = [];
  #walkers: Point[] = [];
  /** Where the robot was at the newest scan, in a frame that does not jump. What follows is as seen from there. */
  #pose = ORIGIN;
  #obstacles: Point[] = [];
  #nearest = Infinity;
  #blindCorners: Point[] = [];
  /** Seconds that it has looked without seeing company. A robot that stands does not look, and so learns nothing. */
  #alone = Infinity;
  #lookedAt = 0;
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
    this.#remembered = this.#remembered.filter((point) => point.until > time && this.#isHidden(point));
    const guessed = placed.edges().flatMap((edge) => this.#alongside(edge));
    this.#remember(before?.paused ?? [], time + REMEMBERED.briefly);
    this.#remember(before?.standing ?? [], time + REMEMBERED.long);
    this.#remember(guessed, time + REMEMBERED.briefly);
    this.#gather();
    const hasCompany = this.#movers.some(({ movingFor }) => movingFor >= COMPANY.after);
    this.#alone = hasCompany ? 0 : this.#alone + Math.min(time - this.#lookedAt, COMPANY.glance);
    this.#lookedAt = time;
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

  /**
   * The fastest that a twist moves a corner outward where no lidar looks, as a turn does to the tail. It counts only in
   * company, since what stands there has been seen, and is remembered.
   */
  blindSwing({ forward = 0, sideways = 0, turn = 0 }: Twist): number {
    if (this.#alone > COMPANY.lasts) return 0;
    const speeds = this.#blindCorners.map(({ x, y }) =>
      Math.hypot(Math.max((forward - turn * y) * Math.sign(x), 0), Math.max((sideways + turn * x) * Math.sign(y), 0)),
    );
    const swing = Math.max(0, ...speeds);
    return swing > 0 ? swing + WHEEL_NOISE * Math.abs(forward) : 0;
  }

  /** Points of what has been seen to walk, whether or not it does now. */
  get walkers(): readonly Point[] {
    return this.#walkers;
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

  /** Where a mover will touch the robot in the next moments if both go on, at a point that comes toward it faster than `speed`. */
  contactAhead(twist: Twist, speed: number): Point | undefined {
    const { forward = 0, sideways = 0, turn = 0 } = twist;
    for (
      let seconds = FORECAST.step;
      seconds <= FORECAST.seconds && this.#movers.length > 0;
      seconds += FORECAST.step
    ) {
      const pose = advance(this.#pose, twist, seconds);
      for (const { points, velocity } of this.#movers)
        for (const point of points) {
          const contact = relativeTo(pose, moved(point, velocity, seconds));
          const gap = gapTo(this.#footprint, contact.x, contact.y);
          if (gap > NEAR_MISS || gap < -NEAR_MISS) continue;
          const lever = Math.hypot(contact.x, contact.y);
          if ((forward * contact.x + sideways * contact.y) / lever + Math.abs(turn) * lever > speed) return contact;
        }
    }
    return undefined;
  }

  #isCovered(point: Point): boolean {
    for (const { placed } of this.#views.values()) if (placed.covers(point)) return true;
    return false;
  }

  /** A robot that turns away from a wall swings its tail into the part that it saw a moment ago. */
  #remember(points: readonly Point[], until: number): void {
    for (const point of points)
      if (this.#isHidden(point) && this.#remembered.every((other) => distanceBetween(other, point) > MEMORY.spacing))
        this.#remembered.push({ x: point.x, y: point.y, until });
  }

  #isHidden(point: Point): boolean {
    return distanceBetween(point, this.#pose) < this.#footprint.radius + MEMORY.reach && !this.#isCovered(point);
  }

  #gather(): void {
    const views = [...this.#views.values()];
    this.#blindSpots = views
      .map(({ placed: { scan } }) => ({ x: scan.at?.x ?? 0, y: scan.at?.y ?? 0, radius: scan.minRange ?? 0 }))
      .filter(({ x, y, radius }) => gapTo(this.#footprint, x, y) + radius > 0);
    const { ahead, aside, radius } = this.#footprint;
    const outward = 1 + LOOK_AHEAD / radius;
    this.#blindCorners = rectangle(ORIGIN, 2 * ahead, 2 * aside).filter(
      ({ x, y }) => !this.#isCovered(compose(this.#pose, { x: x * outward, y: y * outward })),
    );
    const movers = views.flatMap((view) => view.movers);
    const isWithin = (reach: number) => (point: Point) =>
      distanceBetween(point, this.#pose) < reach + 2 * this.#footprint.radius;
    this.#movers = movers.map(({ points, velocity, movingFor }) => ({ points: thinned(points), velocity, movingFor }));
    this.#walkers = [
      ...views.flatMap(({ paused }) => thinned(paused)),
      ...this.#movers.flatMap(({ points }) => points),
    ].map((point) => relativeTo(this.#pose, point));
    this.#obstacles = [
      this.#remembered,
      ...views.map(({ standing }) => standing),
      ...movers.map(({ points }) => points),
    ]
      .flatMap((points) => points.filter(isWithin(this.#reach)))
      .map((point) => relativeTo(this.#pose, point))
      .filter(({ x, y }) => gapTo(this.#footprint, x, y) > -OWN_BODY);
    this.#nearest = this.#nearestTo(ORIGIN).gap;
  }

  /** What is beside it at the edge of the view, such as a wall or a teammate, may go on to its tail. */
  #alongside(edge: Point): Point[] {
    const { ahead, aside, radius } = this.#footprint;
    const { x, y } = relativeTo(this.#pose, edge);
    if (Math.abs(x) > ahead || Math.abs(y) < aside || Math.abs(y) > radius + PADDING) return [];
    const length = Math.floor((x + ahead) / MEMORY.spacing);
    return Array.from({ length }, (_, index) => compose(this.#pose, { x: x - (index + 1) * MEMORY.spacing, y }));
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
