import { isDeepStrictEqual } from 'node:util';
import {
  BehaviorSubject,
  catchError,
  concat,
  concatMap,
  defer,
  EMPTY,
  finalize,
  first,
  ignoreElements,
  merge,
  type Observable,
  observeOn,
  of,
  switchMap,
  take,
  tap,
  throwError,
} from 'rxjs';
import { straight } from '../../algorithms/control/manoeuvres.ts';
import { USUAL_SHARE } from '../../algorithms/control/motion-controller.ts';
import type { Footprint } from '../../algorithms/geometry/footprint.ts';
import { type Path, pathLength, pointsAlong } from '../../algorithms/geometry/path.ts';
import type { Zone } from '../../algorithms/geometry/polygon.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { type FloorMap, type FloorOverlay, type Pose, resolveSpot, type Spot } from '../../core/index.ts';
import { isStall, steer } from '../motion/steer.ts';
import { Follower, type Outcome } from './follower.ts';
import type { Context } from './inputs.ts';
import { ObstacleLayer } from './obstacle-layer.ts';
import { footprintOf, type Leg, Planner } from './planner.ts';
import { Senses } from './senses.ts';

const CAUSES = {
  stall: 'it has stalled, and looks for another way',
  bumper: 'it has bumped into something, and looks for another way',
  sighting: 'it sees something ahead, and looks for another way',
  held: 'something is in its way, so it waits and looks for another',
  refused: 'it is too near to something, and makes room',
};

/** Seconds between two plans while it waits for a way, and for which it rests when it has been held up. */
const [WAIT_PERIOD, RESPITE] = [1, 0.5];
/** Metres. It has got no farther while it is this near to where it was held up. */
const SAME_PLACE = 0.75;
/** Metres that it adds to its way for what it has only seen from afar. */
const LONGEST_REROUTE = 4;
/** Metres from what blocks its only way, within which it waits. */
const WAITS_WITHIN = 1.8;
/** Seconds between two looks at whether the inspector's marks are out of date. */
const SHOW_PERIOD = 1;
/** Metres a second, and metres. */
const [BACKING_SPEED, BACKING_TOLERANCE] = [0.4, 0.04];
/** Lags of its wheels after which they are taken to be still. */
const SETTLING = 3;
/** Metres between two points of its path in the inspector, and the most marks that are shown there. */
const [SHOWN_STEP, MOST_SHOWN] = [0.1, 500];

/** One run of `navigate-to`. */
export class Navigation {
  readonly goal: Spot;
  readonly footprint: Footprint;
  /** The path that it follows, or has followed last, on this leg. */
  path: Path | undefined;
  readonly #context: Context;
  readonly #planner: Planner;
  readonly #senses: Senses;
  #leg: Leg;
  #detours = 0;
  /** How often it has been refused where it is held up. */
  #refusals = 0;
  /** It has met something that it did not see in time. */
  #isWary = false;
  #heldUp: { readonly at: Pose; readonly since: number } | undefined;
  #shown: FloorOverlay['onFloor'] = {};

  constructor(context: Context, start: Pose) {
    const { inputs, place, floorMap, size } = context;
    const passage = inputs.passage === undefined ? undefined : resolveSpot(inputs.passage, place);
    this.#context = context;
    this.goal = resolveSpot(inputs.to, place);
    this.#leg = { to: this.goal, avoid: [] };
    this.footprint = footprintOf(size, inputs.radius);
    this.#planner = new Planner(floorMap, this.footprint, start, { ...inputs, to: this.goal, passage });
    this.#senses = new Senses(
      context,
      start,
      new ObstacleLayer(floorMap, this.mapped, this.footprint, inputs.marksLast),
    );
  }

  get here(): Pose {
    return this.#senses.here;
  }

  /** The clearances of the map alone. */
  get mapped(): Planner['mapped'] {
    return this.#planner.mapped;
  }

  /** The way that it would take by the map alone, or why there is none. */
  plan(to: Spot, avoid: readonly Zone[] = []): Path | string {
    return this.#planner.plan(this.here, [], { to, avoid });
  }

  /** Drives to a place, out of these zones as well as those of its inputs. One leg may take over from another. */
  driveTo(to: Spot, avoid: readonly Zone[] = []): Observable<never> {
    return defer(() => {
      [this.#leg, this.path, this.#heldUp] = [{ to, avoid }, undefined, undefined];
      return this.#planAndFollow();
    });
  }

  /** Keeps its sensors read for as long as the trip lasts. */
  run(trip$: Observable<never>): Observable<{ detours: number }> {
    const over = (): void => this.#context.report('route', { onFloor: {} });
    // A lidar may take seconds to spin up, and until then the robot would drive blind.
    const sighted$ = this.#context.laser?.samples$.pipe(take(1), ignoreElements()) ?? EMPTY;
    return merge(
      this.#context.clock.every(SHOW_PERIOD).pipe(
        tap(() => this.#show()),
        ignoreElements(),
      ),
      this.#senses.read(),
      concat(
        sighted$,
        trip$,
        defer(() => of({ detours: this.#detours })),
      ),
    ).pipe(first(), finalize(over));
  }

  get #pace(): number {
    const { inputs, base } = this.#context;
    const pace = Math.min(inputs.pace ?? USUAL_SHARE * base.spec.topSpeed, base.spec.topSpeed);
    return this.#isWary ? pace * Math.min(inputs.slowsTo, 1) : pace;
  }

  #planAndFollow(): Observable<never> {
    const { inputs, floorMap, clock, log } = this.#context;
    return defer(() => {
      const { marks } = floorMap;
      const path = this.#planAround(marks);
      this.#show(typeof path === 'string' ? [] : path);
      if (typeof path !== 'string') return this.#follow(path).pipe(concatMap((outcome) => this.#after(outcome)));
      const isNew = this.#holdUp();
      const unmarked = marks.length > 0 && isNew ? this.#planner.plan(this.here, [], this.#leg) : path;
      if (isNew && typeof unmarked === 'string') throw new Error(unmarked);
      if (this.#waited >= inputs.waitsFor)
        throw new Error(`it is blocked: ${path}, for the obstacles that it has found`);
      if (isNew) log('what it has found leaves no way, so it waits');
      return concat(clock.sleep(WAIT_PERIOD), this.#planAndFollow());
    });
  }

  /** If what its lidar has seen from afar leaves no way, it drives up to that, which may be gone by then. */
  #planAround(marks: FloorMap['marks']): Path | string {
    const path = this.#planner.plan(this.here, marks, this.#leg);
    if (typeof path !== 'string') return path;
    const near = marks.filter((mark) => mark.source !== 'laser' || distanceBetween(mark, this.here) < WAITS_WITHIN);
    return near.length < marks.length ? this.#planner.plan(this.here, near, this.#leg) : path;
  }

  /** Notes that it cannot go on. Returns whether that is so for the first time at this place. */
  #holdUp(): boolean {
    const isNew = !this.#heldUp || distanceBetween(this.#heldUp.at, this.here) > SAME_PLACE;
    if (isNew) [this.#heldUp, this.#refusals] = [{ at: this.here, since: this.#context.clock.now() }, 0];
    return isNew;
  }

  get #waited(): number {
    const now = this.#context.clock.now();
    return now - (this.#heldUp?.since ?? now);
  }

  /** It changes to another path without a stop, if its lidar shows in time that this one is blocked. */
  #follow(planned: Path): Observable<Outcome> {
    const { clock } = this.#context;
    const paths$ = new BehaviorSubject(planned);
    const attempt = (path: Path): Observable<Outcome> => {
      const [leg, footprint, pace] = [this.#leg, this.footprint, this.#pace];
      const follower = new Follower(this.#context, this.#senses, { path, leg, footprint, pace, mapped: this.mapped });
      this.path = path;
      const reroute = (left: number): void => {
        const other = this.#planner.plan(this.here, this.#context.floorMap.marks, leg);
        // What is in the way may be gone by the time that it gets there.
        if (typeof other === 'string' || pathLength(other) > left + LONGEST_REROUTE) return;
        if (pathLength(other) > left + SAME_PLACE) this.#countDetour();
        this.#context.log(CAUSES.sighting);
        this.#show(other);
        paths$.next(other);
      };
      return merge(follower.run(), follower.blockedAhead$.pipe(tap(reroute), ignoreElements()));
    };
    // The outcome is passed on only once the tracking has been halted, and has given the base back.
    return paths$.pipe(switchMap(attempt), first(), observeOn(clock.scheduler));
  }

  #after(outcome: Outcome): Observable<never> {
    if (outcome === 'arrived') return EMPTY;
    const { inputs, base, clock, log } = this.#context;
    const { topAcceleration = Number.POSITIVE_INFINITY, lag } = base.spec;
    const halting = this.#pace / topAcceleration + SETTLING * lag;
    base.drive({});
    if (outcome === 'stall' || outcome === 'bumper') this.#senses.obstacles.touch(this.here, outcome);
    this.#show([]);
    const isHeld = outcome === 'held' || outcome === 'refused';
    this.#isWary ||= !isHeld;
    if (!isHeld || this.#holdUp()) {
      this.#countDetour();
      log(CAUSES[outcome]);
    } else if (this.#waited >= inputs.waitsFor)
      throw new Error(`it is blocked: something has been in its way for ${inputs.waitsFor} s`);
    return concat(
      clock.sleep(isHeld ? Math.max(halting, RESPITE) : halting),
      defer(() => this.#makeRoom(outcome)),
      this.#planAndFollow(),
    );
  }

  #countDetour(): void {
    const { detours } = this.#context.inputs;
    if (++this.#detours > detours) throw new Error(`it has been blocked more than ${detours} times`);
  }

  /** It backs away from a touch, and otherwise edges to where it can turn. If something stops it, it has gone as far as it can. */
  #makeRoom(cause: Outcome): Observable<never> {
    const { inputs } = this.#context;
    const distance = this.#wayOut(cause);
    if (Math.abs(distance) <= BACKING_TOLERANCE) return EMPTY;
    const backing = { ...this.#context, inputs: { ...inputs, pace: Math.min(this.#pace, BACKING_SPEED) } };
    return steer({ ...backing, checkpoint: undefined }, 'pose', [straight(distance, BACKING_TOLERANCE)]).pipe(
      catchError((error) => (isStall(error) ? EMPTY : throwError(() => error))),
      tap({ complete: () => this.#context.base.drive({}) }),
    );
  }

  /** Metres straight ahead, or back if negative. */
  #wayOut(cause: Outcome): number {
    const { backOff } = this.#context.inputs;
    if (cause === 'refused') {
      // Its lidar sees what its map does not, so if one way has not helped it tries the other.
      const ways = this.#planner.waysOut(this.here, backOff, this.#leg);
      return ways[this.#refusals++ % ways.length] ?? 0;
    }
    const needsRoom = cause === 'stall' || cause === 'bumper' || this.#planner.isCramped(this.here);
    return needsRoom ? -this.#planner.roomBehind(this.here, backOff) : 0;
  }

  /** Without a path, the one that it has shown stays. */
  #show(path?: Path): void {
    const { floorMap, report } = this.#context;
    const discs = floorMap.marks.slice(-MOST_SHOWN).map(({ x, y, radius }) => ({ x, y, radius }));
    if (!path && isDeepStrictEqual(discs, this.#shown.discs)) return;
    this.#shown = { ...this.#shown, ...(path && { lines: [pointsAlong(path, SHOWN_STEP)] }), discs };
    report('route', { onFloor: this.#shown });
  }
}
