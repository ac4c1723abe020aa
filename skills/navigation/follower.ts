import { catchError, filter, ignoreElements, map, merge, type Observable, of, startWith, tap } from 'rxjs';
import { LocalPlanner } from '../../algorithms/avoidance/local-planner.ts';
import { sweepSpeed } from '../../algorithms/avoidance/surroundings.ts';
import type { Footprint } from '../../algorithms/geometry/footprint.ts';
import { type Path, pathLength } from '../../algorithms/geometry/path.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import type { Clearance } from '../../algorithms/planning/clearance.ts';
import { Outline } from '../../algorithms/planning/footprint-search.ts';
import { type Area, distanceToArea } from '../../algorithms/sharing/area.ts';
import type { Pose } from '../../core/index.ts';
import { pathFollower } from '../motion/follow-path.ts';
import { isStall } from '../motion/steer.ts';
import { type Context, TRACKING } from './inputs.ts';
import { PathMonitor } from './path-monitor.ts';
import type { Leg } from './planner.ts';
import type { Senses } from './senses.ts';

/** A `sighting` is a detector's. It is `held` if it has given way, and `refused` if its commands did not reach the base. */
export type Outcome = 'arrived' | 'stall' | 'bumper' | 'sighting' | 'held' | 'refused';

/** Seconds between two looks along its path, and between two calls for another path. */
const [LOOK_PERIOD, REROUTE_PERIOD] = [0.05, 0.7];
/** Metres. A stall this near the goal may be only that of motors which ignore small commands. */
const LAST_STRETCH = 0.1;
/** Metres from its outline. */
const NEAR_WALKER = 0.75;
/** Metres a second. A robot that is slower is all but standing. */
const UNDER_WAY = 0.1;
/** Radians a second at which it swerves, and metres a second at which a tail that its lidar does not see may swing out. */
const [SWERVE_RATE, BLIND_SWING] = [0.7, 0.08];

interface Route {
  readonly path: Path;
  readonly leg: Leg;
  readonly footprint: Footprint;
  readonly pace: number;
  readonly mapped: Clearance;
}

/** Drives one path. With a lidar, it swerves and slows for what is not on the map. */
export class Follower {
  readonly #context: Context;
  readonly #senses: Senses;
  readonly #route: Route;
  readonly #local: LocalPlanner | undefined;
  /** When it last swerved or slowed for what its lidar sees. */
  #gaveWayAt = Number.NEGATIVE_INFINITY;

  constructor(context: Context, senses: Senses, route: Route) {
    const { inputs, base, laser } = context;
    const { path, footprint, pace } = route;
    this.#context = context;
    this.#senses = senses;
    this.#route = route;
    const braking = Math.min(inputs.acceleration, base.spec.topAcceleration ?? Number.POSITIVE_INFINITY);
    const swerveRate = senses.seesAllRound ? SWERVE_RATE : Math.min(SWERVE_RATE, BLIND_SWING / footprint.ahead);
    this.#local = laser && new LocalPlanner(path, { footprint, pace, braking, swerveRate, gapAt: this.#gapOffPath() });
  }

  /** The metres that are left, now and then while it drives toward something that it cannot swerve round. */
  get blockedAhead$(): Observable<number> {
    const { clock } = this.#context;
    let calledAt = clock.now();
    return this.#senses.scanned$.pipe(
      filter(() => this.#local?.isBlocked === true && this.#isUnderWay && clock.now() - calledAt >= REROUTE_PERIOD),
      tap(() => (calledAt = clock.now())),
      map(() => pathLength(this.#route.path) - (this.#local?.along ?? 0)),
    );
  }

  run(): Observable<Outcome> {
    const { inputs, base, floorMap, clock } = this.#context;
    const { path, footprint, pace } = this.#route;
    const senses = this.#senses;
    const braking = base.spec.topAcceleration ?? 2 * inputs.acceleration;
    const monitor = new PathMonitor(path, floorMap.marks, footprint, pace, braking);
    const look = (): Outcome | undefined =>
      senses.isBumped ? 'bumper' : monitor.blocker(senses.here, floorMap.marks) && 'sighting';
    const avoiding$ = senses.scanned$.pipe(
      startWith(undefined),
      tap(() => this.#avoid()),
      ignoreElements(),
    );
    const tracking$ = this.#track({}).pipe(catchError((error) => this.#afterStall(error)));
    return merge(avoiding$, tracking$, clock.every(LOOK_PERIOD).pipe(map(look), filter(Boolean)));
  }

  get #isRefused(): boolean {
    return this.#local !== undefined && !this.#senses.motion;
  }

  get #isUnderWay(): boolean {
    return (this.#senses.motion?.forward ?? 0) > UNDER_WAY;
  }

  #avoid(): void {
    const [local, { here, motion = {}, traffic }] = [this.#local, this.#senses];
    const { footprint, pace } = this.#route;
    if (!local) return;
    local.update(here, motion.forward ?? 0, traffic);
    const isSlow = sweepSpeed(motion, footprint) < Math.min(UNDER_WAY, pace / 2);
    // Near people, the collision monitor slows it too.
    const walkers = [...traffic.paused, ...traffic.movers.flatMap(({ points }) => points)];
    const isNearWalker = walkers.some((point) => distanceBetween(here, point) < footprint.radius + NEAR_WALKER);
    if (isSlow || isNearWalker || local.turnRate !== undefined) this.#gaveWayAt = this.#context.clock.now();
  }

  #track(more: object): Observable<Outcome> {
    const { inputs, run } = this.#context;
    const { path, leg, pace } = this.#route;
    const handed = Object.fromEntries(
      [...Object.keys(TRACKING), 'pose', 'base'].map((name) => [name, Reflect.get(inputs, name)]),
    );
    const skill = pathFollower({
      avoidance: this.#local,
      underWay: this.#isUnderWay ? this.#senses.motion : undefined,
    });
    return run(skill, { ...handed, path: [...path], heading: leg.to.heading, pace, ...more }).pipe(
      map(() => 'arrived'),
    );
  }

  #afterStall(error: unknown, isLastTry = false): Observable<Outcome> {
    const { inputs, clock } = this.#context;
    const { x, y } = this.#route.leg.to;
    if (!isStall(error)) throw error;
    if (!isLastTry && distanceBetween(this.#senses.here, { x, y }) <= LAST_STRETCH)
      return this.#track({ path: [{ to: { x, y } }], patience: undefined }).pipe(
        catchError((next) => this.#afterStall(next, true)),
      );
    if (this.#local && this.#local.speed <= 0) return of('held');
    if (this.#isRefused) return of('refused');
    if (isLastTry) throw error;
    return of(clock.now() - this.#gaveWayAt < inputs.patience ? 'held' : 'stall');
  }

  /** A swerve keeps out of the map's walls, the zones to avoid, and shared things that are not its own. */
  #gapOffPath(): (pose: Pose, most: number) => number {
    const { inputs, shared } = this.#context;
    const { mapped, footprint, leg } = this.#route;
    const outline = new Outline(mapped, footprint);
    const zones = [...inputs.avoid, ...leg.avoid].map(({ from, to }) => ({
      from: { x: Math.min(from.x, to.x), y: Math.min(from.y, to.y) },
      to: { x: Math.max(from.x, to.x), y: Math.max(from.y, to.y) },
      radius: 0,
    }));
    const things = Object.entries(shared?.things ?? {});
    return (pose, most) => {
      let gap = outline.gapAt(pose, most);
      const gapTo = (area: Area): number => distanceToArea(area, pose) - footprint.radius;
      for (const zone of zones) gap = Math.min(gap, gapTo(zone));
      for (const [name, { area }] of things)
        if (area && gapTo(area) < gap && !shared?.mayEnter(name)) gap = gapTo(area);
      return gap;
    };
  }
}
