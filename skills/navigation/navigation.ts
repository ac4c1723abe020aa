import { isDeepStrictEqual } from 'node:util';
import {
  BehaviorSubject,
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
} from 'rxjs';
import { USUAL_SHARE } from '../../algorithms/control/motion-controller.ts';
import type { Footprint } from '../../algorithms/geometry/footprint.ts';
import { type Path, pathLength, pointsAlong } from '../../algorithms/geometry/path.ts';
import type { Zone } from '../../algorithms/geometry/polygon.ts';
import { directionTo, distanceBetween } from '../../algorithms/geometry/pose.ts';
import { type FloorMap, type FloorOverlay, type Pose, resolveSpot, type Spot } from '../../core/index.ts';
import { Follower, type Outcome } from './follower.ts';
import type { Context } from './inputs.ts';
import { makeRoom } from './make-room.ts';
import { ObstacleLayer } from './obstacle-layer.ts';
import { footprintOf, type Leg, Planner } from './planner.ts';
import { Senses } from './senses.ts';
import { ASIDE, wayAside } from './step-aside.ts';

const CAUSES = {
  stall: 'it has stalled, and looks for another way',
  bumper: 'it has bumped into something, and looks for another way',
  sighting: 'it sees something ahead, and looks for another way',
  held: 'something is in its way, so it waits and looks for another',
  refused: 'it is too near to something, and makes room',
};

/** Seconds between two plans while it waits for a way, and for which it rests when it has been held up. */
const [WAIT_PERIOD, RESPITE] = [1, 0.5];
/** Seconds that it is held up before it steps aside, and then stays aside. Chance keeps two robots from doing the same. */
const STEPPING_ASIDE = { after: [3, 9], rest: [0, 4] } as const;
/** Metres. It has got no farther while it is this near to where it was held up. */
const SAME_PLACE = 0.75;
/** Metres that it adds to its way for what it has only seen from afar. */
const LONGEST_REROUTE = 4;
/** Metres from what blocks its only way, within which it waits. */
const WAITS_WITHIN = 1.8;
/** Seconds between two looks at whether the inspector's marks are out of date. */
const SHOW_PERIOD = 1;
/** Seconds since anything moved nearby before it makes room, and since anyone passed its side before it backs. */
const CALM = { ahead: 3, behind: 20 };
/** Lags of its wheels after which they are taken to be still. */
const SETTLING = 3;
/** Metres between two points of its path in the inspector, and the most marks that are shown there. */
const [SHOWN_STEP, MOST_SHOWN] = [0.1, 500];

interface HoldUp {
  readonly at: Pose;
  since: number;
  /** After how many seconds of waiting it next steps aside, and the time at which it first did. */
  stepsAsideAfter: number;
  steppedAsideAt?: number;
}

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
  #heldUp: HoldUp | undefined;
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
    const sighted$ = this.#context.laser ? this.#senses.scanned$.pipe(take(1), ignoreElements()) : EMPTY;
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
      if (typeof path !== 'string') return this.#follow(path).pipe(concatMap((outcome) => this.#after(outcome)));
      this.#show([]);
      const isNew = this.#holdUp();
      const unmarked = marks.length > 0 && isNew ? this.#planner.plan(this.here, [], this.#leg) : path;
      if (isNew && typeof unmarked === 'string') throw new Error(unmarked);
      if (this.#waited >= inputs.waitsFor)
        throw new Error(`it is blocked: ${path}, for the obstacles that it has found`);
      if (isNew) log('what it has found leaves no way, so it waits');
      return concat(clock.sleep(WAIT_PERIOD), this.#stepAside(), this.#planAndFollow());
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
    if (this.#isHeldUpStill) return false;
    const { clock, random } = this.#context;
    this.#heldUp = { at: this.here, since: clock.now(), stepsAsideAfter: random.uniform(...STEPPING_ASIDE.after) };
    this.#refusals = 0;
    return true;
  }

  /** To step aside is no progress, unless others have moved meanwhile. */
  get #isHeldUpStill(): boolean {
    if (!this.#heldUp) return false;
    const { at, steppedAsideAt } = this.#heldUp;
    const away = distanceBetween(at, this.here);
    if (steppedAsideAt === undefined) return away <= SAME_PLACE;
    return away <= SAME_PLACE + ASIDE * this.footprint.radius && this.#senses.trafficAt <= steppedAsideAt;
  }

  /** Robots that wait for each other, as round one goal, would wait for ever. */
  #stepAside(): Observable<never> {
    const { base, clock, floorMap, log, random, shared } = this.#context;
    return defer(() => {
      if (!this.#senses.hasCompany || !this.#heldUp || this.#waited < this.#heldUp.stepsAsideAfter) return EMPTY;
      this.#heldUp.stepsAsideAfter = this.#waited + random.uniform(...STEPPING_ASIDE.after);
      const [{ here, footprint, mapped }, { to: goal, avoid }] = [this, this.#leg];
      const way = wayAside({
        ...{ here, goal, radius: footprint.radius, standing: this.#senses.traffic.standing },
        shared: Object.values(shared?.things ?? {}).flatMap(({ area }) => area ?? []),
        roomAt: (point) => mapped.at(point),
        plan: (to) => this.#planner.plan(here, floorMap.marks, { to, avoid }),
      });
      if (!way) return EMPTY;
      log('it steps aside, in case it is in the way itself');
      this.#countDetour();
      this.#heldUp.steppedAsideAt ??= clock.now();
      // It turns back to see what becomes of its way. All that is not time for which it has waited.
      const [heldUp, began, to] = [this.#heldUp, clock.now(), { ...way.to, heading: directionTo(way.to, here) }];
      const driven$ = this.#follower(way.path, { to, avoid }).run().pipe(first(), observeOn(clock.scheduler));
      return driven$.pipe(
        tap(() => {
          base.drive({});
          heldUp.since += clock.now() - began;
        }),
        concatMap(() => clock.sleep(random.uniform(...STEPPING_ASIDE.rest))),
      );
    });
  }

  #follower(path: Path, leg: Leg): Follower {
    const { footprint, mapped } = this;
    this.path = path;
    this.#show(path);
    return new Follower(this.#context, this.#senses, { path, leg, footprint, pace: this.#pace, mapped });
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
      const leg = this.#leg;
      const follower = this.#follower(path, leg);
      const reroute = (left: number): void => {
        const other = this.#planner.plan(this.here, this.#context.floorMap.marks, leg, { squeezes: false });
        // What is in the way may be gone by the time that it gets there, so neither a long way nor a tight one is worth it.
        if (typeof other === 'string' || pathLength(other) > left + LONGEST_REROUTE) return;
        if (pathLength(other) > left + SAME_PLACE) this.#countDetour();
        this.#context.log(CAUSES.sighting);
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
      defer(() => makeRoom(this.#context, this.#wayOut(outcome), this.#pace)),
      isHeld ? this.#stepAside() : EMPTY,
      this.#planAndFollow(),
    );
  }

  #countDetour(): void {
    const { detours } = this.#context.inputs;
    if (++this.#detours > detours) throw new Error(`it has been blocked more than ${detours} times`);
  }

  /** Metres straight ahead, or back if negative: away from a touch, or else to where it can turn. */
  #wayOut(cause: Outcome): number {
    const {
      inputs: { backOff },
      clock,
    } = this.#context;
    const isTouch = cause === 'stall' || cause === 'bumper';
    if (!isTouch && clock.now() - this.#senses.trafficAt < CALM.ahead) return 0;
    const mayBack = isTouch || clock.now() - this.#senses.passedAt >= CALM.behind;
    if (cause === 'refused') {
      // Its lidar sees what its map does not, so if one way has not helped it tries the other.
      const ways = this.#planner.waysOut(this.here, backOff, this.#leg).filter((way) => way > 0 || mayBack);
      return ways[this.#refusals++ % ways.length] ?? 0;
    }
    const needsRoom = isTouch || this.#planner.isCramped(this.here);
    return needsRoom && mayBack ? -this.#planner.roomBehind(this.here, backOff) : 0;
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
