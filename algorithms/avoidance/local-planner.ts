import type { Pose } from '../../core/values/pose.ts';
import { ASKEW, stretchesOf } from '../control/track-path.ts';
import { type Footprint, gapTo } from '../geometry/footprint.ts';
import { nearestPoint, type Path, pathLength, pointAt } from '../geometry/path.ts';
import { compose, distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';
import { clamp, limit } from '../numbers.ts';
import { type Mover, moved, type Traffic } from './motion-tracker.ts';
import { thinned } from './placed-scan.ts';
import { Separation } from './separation.ts';
import { stoppingSpeed } from './surroundings.ts';
import { type Avoidance, headingToLane } from './swerve.ts';

/** Metres to the left of the path: the lanes that it tries. */
const OFFSETS = [0, -0.12, 0.12, -0.25, 0.25, -0.4, 0.4, -0.55, 0.55, -0.75, 0.75, -1, 1];
/** The shares of its pace that it tries. */
const SHARES = [1, 0.65, 0.35, 0];
/** Metres between two poses of a lane, and the least that it looks ahead. */
const [STEP, LEAST_HORIZON] = [0.1, 2.5];
/** Seconds: how far it looks ahead, in what steps, and how long a change of speed takes. */
const [HORIZON, TIME_STEP, RESPONSE] = [6, 0.2, 0.25];
/** Metres that it likes to keep from what moves and from what stands, and that count as touching. */
const [FROM_MOVERS, FROM_STANDING, TOUCHING] = [0.5, 0.25, 0.04];
/** Metres that it keeps from what has paused. That may be a robot, whose blind corners swing out as it turns on the spot. */
const TURNING_ROOM = 0.15;
/** A person's usual speed in m/s, and the seconds that it takes to show. */
const WALK = { speed: 1.2, reachedIn: 0.9 };
/** A swerve is over this near to the path. */
const ON_PATH = { metres: 0.04, radians: 0.1 };
/** Metres of overlap that double the cost of touching. */
const OVERLAP = 0.2;
/** Metres a second by which a mover may stray from where it is expected. */
const STRAYING = 0.05;
/** Metres short of what stands in its lane at which it stops, so that it can still turn. */
const STAND_OFF = 0.3;
/** Seconds between two scans, at least. */
const SCAN_PERIOD = 0.1;
/** What a choice costs. `offset` and `change` are for each metre, and `slow` is for all of its pace. */
const COSTS = {
  offset: 0.1,
  change: 0.14,
  left: 0.2,
  slow: 1.2,
  stop: 0.3,
  nearMover: 0.75,
  nearStanding: 0.6,
  collision: 3,
  blame: 0.6,
};

interface Settings {
  readonly footprint: Footprint;
  readonly pace: number;
  readonly braking: number;
  /** The fastest that it turns to change lanes. */
  readonly swerveRate: number;
  /** The room that the map leaves around the robot at a pose, up to `most`. */
  gapAt(pose: Pose, most: number): number;
}

interface Lane {
  readonly offset: number;
  readonly poses: readonly Pose[];
  /** Metres before it meets something that stands. */
  readonly free: number;
  readonly cost: number;
}

/**
 * Chooses a lane beside a path, and a speed, by rolling each pair out against what stands and where what moves will be.
 * It prefers to pass what comes toward it on the right, so that two robots choose alike.
 */
export class LocalPlanner implements Avoidance {
  offset = 0;
  speed = Infinity;
  turnRate: number | undefined;
  /** Whether something stands in every lane, so that only another path can help. */
  isBlocked = false;
  readonly #path: Path;
  /** The metres along the path at which the robot must be on it: its corners and its end. */
  readonly #stops: readonly number[];
  readonly #settings: Settings;
  readonly #separation: Separation;
  #along = 0;

  constructor(path: Path, settings: Settings) {
    let along = 0;
    this.#path = path;
    this.#stops = stretchesOf(path).map((stretch) => (along += pathLength(stretch)));
    this.#settings = settings;
    this.#separation = new Separation(settings.footprint);
  }

  /** Metres of the path that are behind it. */
  get along(): number {
    return this.#along;
  }

  update(here: Pose, speed: number, traffic: Traffic): void {
    if (this.#stops.length === 0) return;
    const { footprint, pace, braking } = this.#settings;
    this.#separation.travel({ forward: speed }, SCAN_PERIOD);
    const nearest = nearestPoint(this.#path, here, this.#along, this.#along + Math.max(pace, 1));
    this.#along = nearest.along;
    [this.speed, this.isBlocked] = [Infinity, false];
    const movers = traffic.movers.flatMap(forecastsOf);
    const centre = this.#centreLine();
    const reach = footprint.radius + FROM_STANDING + Math.max(...OFFSETS);
    const isNear = (point: Point): boolean =>
      centre.some((pose, index) => index % 4 === 0 && distanceBetween(pose, point) < reach);
    const [standing, paused] = [traffic.standing.filter(isNear), traffic.paused.filter(isNear)];
    const start = relativeTo(nearest, here);
    if (movers.length + standing.length + paused.length === 0) return void this.#take(0, start);

    // It must be able to get away from what is too near already.
    const touching = Math.min(TOUCHING, this.#gap(here, standing) / 2);
    const spare = Math.min(TURNING_ROOM, this.#gap(here, paused) - TOUCHING) - touching;
    const gapAt = (pose: Pose): number => Math.min(this.#gap(pose, standing), this.#gap(pose, paused) - spare);
    const encounters = this.#encounters(centre, start, movers);
    const isOncoming = movers.some(({ points, velocity }) => {
      const { x } = relativeTo({ x: 0, y: 0, heading: nearest.heading }, velocity);
      return x < 0 && points.some((point) => relativeTo(here, point).x > -footprint.ahead);
    });
    let best = { cost: Infinity, lane: undefined as Lane | undefined, share: 0 };
    for (const offset of [this.offset, ...OFFSETS.filter((other) => other !== this.offset)]) {
      const preference = this.#costOfChange(offset, isOncoming);
      if (preference >= best.cost) continue;
      const lane = this.#lane(centre, start, offset, gapAt, touching);
      for (const share of SHARES) {
        let cost = preference + lane.cost + COSTS.slow * (1 - share) + (share === 0 ? COSTS.stop : 0);
        if (cost >= best.cost) break;
        // Having begun to yield, it goes on yielding, unless the way is clear.
        cost += this.#costOfMovers(lane, speed, share * pace, encounters) * (1 + Math.max(share - speed / pace, 0));
        if (cost < best.cost) best = { cost, lane, share };
      }
    }

    const lane = best.lane as Lane;
    this.#take(lane.offset, start);
    this.isBlocked = lane.free < Infinity;
    // By the map it also knows of those who have not been seen to walk, or stand at a wall.
    const maybePeople = traffic.compact.map((point) => relativeTo(here, point));
    this.speed = Math.min(
      best.share * pace,
      stoppingSpeed(lane.free - STAND_OFF, RESPONSE, braking),
      pace * this.#separation.shareOf({ forward: pace }, maybePeople),
    );
  }

  #take(offset: number, fromPath: Pose): void {
    const isBack = Math.abs(fromPath.y) < ON_PATH.metres && Math.abs(fromPath.heading) < ON_PATH.radians;
    this.offset = offset;
    if (offset !== 0) this.turnRate = this.#settings.swerveRate;
    else if (isBack) this.turnRate = undefined;
  }

  /** While something comes toward it, it keeps to its lane, so that the other can count on that. */
  #costOfChange(offset: number, isOncoming: boolean): number {
    const isLeftward = offset > Math.max(this.offset, 0) && this.offset <= 0;
    const change = Math.abs(offset - this.offset) * (isOncoming ? COSTS.change : COSTS.offset / 2);
    return COSTS.offset * Math.abs(offset) + change + (isOncoming && isLeftward ? COSTS.left : 0);
  }

  /** The path ahead, with the metres from each pose to the next stop. */
  #centreLine(): (Pose & { readonly toStop: number })[] {
    const end = this.#stops.at(-1) ?? 0;
    const stop = this.#stops.find((at) => at > this.#along) ?? end;
    const horizon = Math.min(Math.max(LEAST_HORIZON, this.#settings.pace * HORIZON), end - this.#along);
    return Array.from({ length: Math.ceil(Math.max(horizon, 0) / STEP) + 1 }, (_, index) => {
      const { x, y, heading, along } = pointAt(this.#path, this.#along + index * STEP);
      return { x, y, heading, toStop: stop - along };
    });
  }

  #lane(
    centre: readonly (Pose & { readonly toStop: number })[],
    start: Pose,
    offset: number,
    gapAt: (pose: Pose) => number,
    touching: number,
  ): Lane {
    const { pace, swerveRate } = this.#settings;
    const poses: Pose[] = [];
    // Unless it swerves, it comes round to the path's heading sharply.
    const swerves = (offset !== 0 || this.turnRate !== undefined) && Math.abs(start.heading) <= ASKEW;
    let { y, heading } = swerves ? start : { y: start.y, heading: 0 };
    let [least, free] = [FROM_STANDING, Infinity];
    for (const [index, onPath] of centre.entries()) {
      const pose = compose(onPath, { x: 0, y, heading });
      poses.push(pose);
      heading += limit(headingToLane(offset, y, onPath.toStop, pace) - heading, (swerveRate * STEP) / pace);
      y += Math.sin(heading) * STEP;
      if (index < 2 || (index % 2 === 1 && index < centre.length - 1)) continue;
      // The path itself is known to fit the map.
      const mapped = !swerves && offset === 0 ? Infinity : this.#settings.gapAt(pose, FROM_STANDING);
      const gap = Math.min(gapAt(pose), mapped);
      least = Math.min(least, gap);
      if (gap >= touching) continue;
      free = index * STEP;
      break;
    }
    const soonness = 1 - poses.length / (centre.length + 1);
    const collision = free < Infinity ? COSTS.collision * (0.1 + soonness) : 0;
    return { offset, poses, free, cost: COSTS.nearStanding * closeness(least, FROM_STANDING) + collision };
  }

  /** The moments at which movers may be near some lane. In a crowd, most never are. */
  #encounters(centre: readonly Pose[], start: Pose, all: readonly Forecast[]): Encounter[] {
    const { footprint, pace } = this.#settings;
    const near = footprint.radius + FROM_MOVERS + Math.max(...OFFSETS, Math.abs(start.y)) + 2 * STEP;
    const encounters: Encounter[] = [];
    for (let time = TIME_STEP; time <= HORIZON && all.length > 0; time += TIME_STEP) {
      const reached = centre.filter((_, index) => index % 4 === 0 && (index - 2) * STEP <= pace * time);
      const movers = all.filter(({ points, velocity, reach }) => {
        const there = moved(points[0] as Point, velocity, time);
        return reached.some((pose) => distanceBetween(pose, there) <= near + reach);
      });
      if (movers.length > 0) encounters.push({ time, lagging: Math.exp(-time / RESPONSE), movers });
    }
    return encounters;
  }

  #costOfMovers({ poses }: Lane, from: number, to: number, encounters: readonly Encounter[]): number {
    const near = this.#settings.footprint.radius + FROM_MOVERS;
    let worst = 0;
    for (const { time, lagging, movers } of encounters) {
      const travel = Math.max(to * time + (from - to) * RESPONSE * (1 - lagging), 0);
      const index = clamp(Math.round(travel / STEP), 0, poses.length - 1);
      const { x, y, heading } = compose(poses[index] as Pose, { x: Math.min(travel - index * STEP, STEP / 2), y: 0 });
      const share = Math.abs(to + (from - to) * lagging) / this.#settings.pace;
      for (const { points, velocity, reach } of movers) {
        const relative = { x: x - velocity.x * time, y: y - velocity.y * time, heading };
        if (distanceBetween(relative, points[0] as Point) > near + reach) continue;
        const gap = this.#gap(relative, points);
        if (gap >= FROM_MOVERS) continue;
        const margin = 3 * TOUCHING + STRAYING * time;
        const cost = COSTS.nearMover * closeness(gap, FROM_MOVERS) + COSTS.collision * closeness(gap, margin);
        // To drive into someone is worse than to be walked into, and what is far off may yet change.
        const [cos, sin] = [Math.cos(heading), Math.sin(heading)];
        const isAhead = points.some((point) => (point.x - relative.x) * cos + (point.y - relative.y) * sin > 0);
        worst = Math.max(worst, (cost * (isAhead ? 1 + COSTS.blame * share : 1)) / (1 + time / HORIZON));
      }
    }
    return worst;
  }

  #gap({ x, y, heading }: Pose, points: readonly Point[]): number {
    const cos = Math.cos(heading);
    const sin = Math.sin(heading);
    let least = Infinity;
    for (const point of points) {
      const east = point.x - x;
      const north = point.y - y;
      least = Math.min(least, gapTo(this.#settings.footprint, cos * east + sin * north, cos * north - sin * east));
    }
    return least;
  }
}

/** No point is farther than `reach` from the first. */
type Forecast = Pick<Mover, 'points' | 'velocity'> & { readonly reach: number };

interface Encounter {
  readonly time: number;
  /** The share of a change of speed that is still to come by then. */
  readonly lagging: number;
  readonly movers: readonly Forecast[];
}

/** One that has only just set off may be speeding up to a walk. */
function forecastsOf({ points: all, velocity, movingFor }: Mover): Forecast[] {
  const points = thinned(all);
  const reach = Math.max(...points.map((point) => distanceBetween(point, points[0] as Point)));
  const factor = WALK.speed / Math.hypot(velocity.x, velocity.y);
  const walking = { points, reach, velocity: { x: velocity.x * factor, y: velocity.y * factor } };
  return movingFor < WALK.reachedIn && factor > 1
    ? [{ points, reach, velocity }, walking]
    : [{ points, reach, velocity }];
}

/** From 0 at a gap of `enough` to 1 at none, and more with an overlap. */
const closeness = (gap: number, enough: number): number =>
  gap >= enough ? 0 : gap > 0 ? (1 - gap / enough) ** 2 : 1 - gap / OVERLAP;
