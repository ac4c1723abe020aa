import { isDeepStrictEqual } from 'node:util';
import {
  catchError,
  concat,
  concatMap,
  defer,
  EMPTY,
  filter,
  finalize,
  first,
  ignoreElements,
  map,
  merge,
  type Observable,
  observeOn,
  of,
  take,
  tap,
  throttleTime,
  throwError,
} from 'rxjs';
import { z } from 'zod';
import { straight } from '../../algorithms/control/manoeuvres.ts';
import { USUAL_SHARE } from '../../algorithms/control/motion-controller.ts';
import { type Path, pointsAlong } from '../../algorithms/geometry/path.ts';
import type { Zone } from '../../algorithms/geometry/polygon.ts';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import {
  duration,
  type FloorMap,
  type FloorOverlay,
  length,
  type Pose,
  ratio,
  resolveSpot,
  type SkillContext,
  type Spot,
  spot,
  suggest,
  TaskFailure,
  zone,
} from '../../core/index.ts';
import { followPath } from '../motion/follow-path.ts';
import { goalInputs } from '../motion/shared-inputs.ts';
import { Stall, steer } from '../motion/steer.ts';
import { failWhenSilent } from '../watchdog.ts';
import { ObstacleLayer } from './obstacle-layer.ts';
import { PathMonitor } from './path-monitor.ts';
import { type Footprint, footprintOf, Planner } from './planner.ts';

const { controller, rate, acceleration, cornering } = followPath.inputs;
const { pace, tolerance, headingTolerance, silence } = goalInputs;

/** What it hands on to `follow-path`. */
const TRACKING = {
  ...{ pace, rate, tolerance, headingTolerance, acceleration, cornering, controller, silence },
  patience: duration.positive().default('1.5 s').describe('It is stalled if it gets no farther for this long.'),
};

export const INPUTS = {
  to: spot.describe("A place's name, or coordinates."),
  ...TRACKING,
  planner: z.enum(['a-star', 'depth-first']).default('a-star').describe('The shortest way, or the published search.'),
  radius: length.positive().optional().describe("From its centre to its farthest corner. By default, its model's."),
  margin: length.nonnegative().default('15 cm').describe('How much more room it keeps, where there is that much.'),
  avoid: z.array(zone).default([]).describe('Rectangles that it keeps out of.'),
  passage: spot.optional().describe('Where it aims first. With a heading, only if the goal is on the other side.'),
  unknown: z.enum(['blocked', 'free']).default('blocked').describe('What the unknown cells of a ROS map count as.'),
  backOff: length.nonnegative().default('30 cm').describe('How far it backs away from what it has touched.'),
  slowsTo: ratio.positive().default('60 %').describe('The share of its pace that it keeps once it has been blocked.'),
  marksLast: duration.positive().default('20 s').describe('How long an obstacle stays marked after it was last found.'),
  waitsFor: duration.default('30 s').describe('How long it waits for marks to expire, when they leave no way.'),
  detours: z.int().min(0).default(20).describe('It fails when it is blocked more often than this.'),
  bumpers: z
    .array(z.string())
    .optional()
    .describe('The switches at its front. By default, those with "bump" in their name.'),
};

export type Context = SkillContext<typeof INPUTS, 'pose', 'base', never, 'switches' | 'laser' | 'obstacles'>;
type Outcome = 'arrived' | 'stall' | 'bumper' | 'sighting';

const CAUSES = {
  stall: 'it has stalled, and looks for another way',
  bumper: 'it has bumped into something, and looks for another way',
  sighting: 'it sees something ahead, and looks for another way',
};

/** Seconds for which it waits for a first pose, and then for a first scan. */
export const START_UP = 10;
/** Seconds between two looks along its path, and between two plans while it waits for a way. */
const [LOOK_PERIOD, WAIT_PERIOD] = [0.05, 1];
/** Seconds between two looks at whether the inspector's marks are out of date. */
const SHOW_PERIOD = 1;
/** Milliseconds. Of a faster lidar's scans, some are passed over. */
const SCAN_PERIOD = 90;
/** Metres. A stall this near the goal may be only that of motors which ignore small commands. */
const LAST_STRETCH = 0.1;
/** Metres a second, and metres. */
const [BACKING_SPEED, BACKING_TOLERANCE] = [0.4, 0.04];
/** Lags of its wheels after which they are taken to be still. */
const SETTLING = 3;
/** Metres between two points of its path in the inspector, and the most marks that are shown there. */
const [SHOWN_STEP, MOST_SHOWN] = [0.1, 500];

/** One run of `navigate-to`. */
export class Navigation {
  readonly goal: Spot;
  /** The path that it follows, or has followed last, on this leg. */
  path: Path | undefined;
  readonly #context: Context;
  #leg: { readonly to: Spot; readonly avoid: readonly Zone[] };
  readonly #footprint: Footprint;
  readonly #planner: Planner;
  readonly #obstacleLayer: ObstacleLayer;
  #here: Pose;
  #isBumped = false;
  #detours = 0;
  #shown: FloorOverlay['onFloor'] = {};

  constructor(context: Context, start: Pose) {
    const { inputs, place, floorMap, size } = context;
    const passage = inputs.passage === undefined ? undefined : resolveSpot(inputs.passage, place);
    this.#context = context;
    this.#here = start;
    this.goal = resolveSpot(inputs.to, place);
    this.#leg = { to: this.goal, avoid: [] };
    this.#footprint = footprintOf(size, inputs.radius);
    this.#planner = new Planner(floorMap, this.#footprint, start, { ...inputs, to: this.goal, passage });
    this.#obstacleLayer = new ObstacleLayer(floorMap, this.#planner.mapped, this.#footprint, inputs.marksLast);
  }

  get here(): Pose {
    return this.#here;
  }

  get footprint(): Footprint {
    return this.#footprint;
  }

  /** The clearances of the map alone. */
  get mapped(): Planner['mapped'] {
    return this.#planner.mapped;
  }

  /** The way that it would take by the map alone, or why there is none. */
  plan(to: Spot, avoid: readonly Zone[] = []): Path | string {
    return this.#planner.plan(this.#here, [], { to, avoid });
  }

  /** Drives to a place, out of these zones as well as those of its inputs. One leg may take over from another. */
  driveTo(to: Spot, avoid: readonly Zone[] = []): Observable<never> {
    return defer(() => {
      [this.#leg, this.path] = [{ to, avoid }, undefined];
      return this.#planAndFollow(0).pipe(ignoreElements());
    });
  }

  /** Keeps its sensors read for as long as the trip lasts. */
  run(trip$: Observable<never>): Observable<{ detours: number }> {
    const over = (): void => this.#context.report('route', { onFloor: {} });
    // A lidar may take seconds to spin up, and until then the robot would drive blind.
    const sighted$ = this.#context.laser?.samples$.pipe(take(1), ignoreElements()) ?? EMPTY;
    return merge(
      this.#readSensors(),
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
    return this.#detours > 0 ? pace * Math.min(inputs.slowsTo, 1) : pace;
  }

  #readSensors(): Observable<never> {
    const { inputs, pose, switches, laser, obstacles, clock } = this.#context;
    const readBumpers = (states: Readonly<Record<string, boolean>>): void => {
      const names = Object.keys(states);
      const bumpers = inputs.bumpers ?? names.filter((name) => /bump/i.test(name) && !/rear|back|tail/i.test(name));
      const unknown = bumpers.find((name) => !names.includes(name));
      if (unknown !== undefined) throw new Error(`there is no switch "${unknown}". ${suggest(unknown, names)}`);
      this.#isBumped = bumpers.some((name) => states[name]);
    };
    const scans$ = laser?.samples$.pipe(
      failWhenSilent('laser', clock.scheduler, inputs.silence, Math.max(START_UP, inputs.silence)),
      throttleTime(SCAN_PERIOD, clock.scheduler),
    );
    return merge(
      clock.every(SHOW_PERIOD).pipe(tap(() => this.#show())),
      pose.samples$.pipe(tap((here) => (this.#here = here))),
      switches?.samples$.pipe(tap(readBumpers)) ?? EMPTY,
      scans$?.pipe(tap((scan) => this.#obstacleLayer.scan(this.#here, scan))) ?? EMPTY,
      obstacles?.samples$.pipe(tap((seen) => this.#obstacleLayer.see(seen))) ?? EMPTY,
    ).pipe(ignoreElements());
  }

  /** `waited` is the seconds for which there has been no way. */
  #planAndFollow(waited: number): Observable<{ detours: number }> {
    const { inputs, floorMap, clock, log } = this.#context;
    return defer(() => {
      const { marks } = floorMap;
      const path = this.#planner.plan(this.#here, marks, this.#leg);
      this.#show(typeof path === 'string' ? [] : path);
      if (typeof path !== 'string') return this.#follow(path, marks).pipe(concatMap((outcome) => this.#after(outcome)));
      const unmarked = marks.length > 0 && waited === 0 ? this.#planner.plan(this.#here, [], this.#leg) : path;
      if (waited === 0 && typeof unmarked === 'string') throw new Error(unmarked);
      if (waited >= inputs.waitsFor) throw new Error(`${path}, for the obstacles that it has found`);
      if (waited === 0) log('what it has found leaves no way, so it waits');
      return concat(clock.sleep(WAIT_PERIOD), this.#planAndFollow(waited + WAIT_PERIOD));
    });
  }

  #follow(path: Path, planned: FloorMap['marks']): Observable<Outcome> {
    const { inputs, base, floorMap, clock, run } = this.#context;
    const braking = base.spec.topAcceleration ?? 2 * inputs.acceleration;
    this.path = path;
    const monitor = new PathMonitor(path, planned, this.#footprint, this.#pace, braking);
    const handed = Object.fromEntries(
      [...Object.keys(TRACKING), 'pose', 'base'].map((name) => [name, Reflect.get(inputs, name)]),
    );
    const track = (more: object): Observable<Outcome> =>
      run(followPath, { ...handed, path: [...path], heading: this.#leg.to.heading, pace: this.#pace, ...more }).pipe(
        map(() => 'arrived'),
      );
    const afterStall = (error: unknown): Observable<Outcome> => {
      if (!(error instanceof TaskFailure && error.cause instanceof Stall)) throw error;
      if (distanceBetween(this.#here, this.#leg.to) > LAST_STRETCH) return of('stall');
      return track({ path: [{ to: { x: this.#leg.to.x, y: this.#leg.to.y } }], patience: undefined });
    };
    const look = (): Outcome | undefined =>
      this.#isBumped ? 'bumper' : monitor.blocker(this.#here, floorMap.marks) && 'sighting';
    const blocked$ = clock.every(LOOK_PERIOD).pipe(map(look), filter(Boolean));
    // The outcome is passed on only once the tracking has been halted, and has given the base back.
    return merge(track({}).pipe(catchError(afterStall)), blocked$).pipe(first(), observeOn(clock.scheduler));
  }

  #after(outcome: Outcome): Observable<{ detours: number }> {
    if (outcome === 'arrived') return of({ detours: this.#detours });
    const { inputs, base, clock, log } = this.#context;
    const { topAcceleration = Number.POSITIVE_INFINITY, lag } = base.spec;
    const halting = this.#pace / topAcceleration + SETTLING * lag;
    base.drive({});
    if (outcome !== 'sighting') this.#obstacleLayer.touch(this.#here, outcome);
    this.#show([]);
    if (++this.#detours > inputs.detours) throw new Error(`it has been blocked more than ${inputs.detours} times`);
    log(CAUSES[outcome]);
    return concat(
      clock.sleep(halting),
      defer(() => this.#backOff(outcome)),
      this.#planAndFollow(0),
    );
  }

  /** If something stops it, it has backed as far as it can. */
  #backOff(cause: Outcome): Observable<never> {
    const { inputs } = this.#context;
    const needsRoom = cause !== 'sighting' || this.#planner.isCramped(this.#here);
    const distance = needsRoom ? this.#planner.roomBehind(this.#here, inputs.backOff) : 0;
    if (distance <= BACKING_TOLERANCE) return EMPTY;
    const backing = { ...this.#context, inputs: { ...inputs, pace: Math.min(this.#pace, BACKING_SPEED) } };
    return steer({ ...backing, checkpoint: undefined }, 'pose', [straight(-distance, BACKING_TOLERANCE)]).pipe(
      catchError((error) => (error instanceof Stall ? EMPTY : throwError(() => error))),
      tap({ complete: () => this.#context.base.drive({}) }),
    );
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
