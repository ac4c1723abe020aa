import { EMPTY, ignoreElements, merge, type Observable, Subject, skipUntil, tap, throttleTime, timer } from 'rxjs';
import type { Traffic } from '../../algorithms/avoidance/motion-tracker.ts';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { distanceBetween, type Point, relativeTo } from '../../algorithms/geometry/pose.ts';
import { type Pose, suggest, type Twist } from '../../core/index.ts';
import { failWhenSilent } from '../watchdog.ts';
import type { Context } from './inputs.ts';
import type { ObstacleLayer } from './obstacle-layer.ts';

/** Seconds for which `navigate-to` waits for a first pose, and then for a first scan. */
export const START_UP = 10;
/** Milliseconds. Of a faster lidar's scans, some are passed over. */
const SCAN_PERIOD = 90;
/** Seconds. If no command has reached the base for this long, it has been stopped. */
const COMMAND_LASTS = 0.25;
/** Metres. */
const [NEARBY, BESIDE] = [3, 0.9];
const ALL_ROUND = toRadians(350);

/** What a robot knows while it navigates. */
export class Senses {
  here: Pose;
  isBumped = false;
  seesAllRound = false;
  /** Whether it has seen a person or a robot walk and stop. */
  hasCompany = false;
  /** When something nearby last moved. */
  trafficAt = -Infinity;
  /** When someone was last close beside it, and so may have gone on behind it. */
  passedAt = -Infinity;
  traffic: Traffic = { standing: [], compact: [], movers: [], paused: [] };
  readonly obstacles: ObstacleLayer;
  /** Emits when there is new `traffic`. */
  readonly scanned$ = new Subject<void>();
  readonly #context: Context;
  #given = { twist: {} as Twist, time: 0 };

  constructor(context: Context, start: Pose, obstacles: ObstacleLayer) {
    this.#context = context;
    this.here = start;
    this.obstacles = obstacles;
  }

  /** The command that moves the base, after the filters, if one does. */
  get motion(): Twist | undefined {
    const { twist, time } = this.#given;
    return this.#context.clock.now() - time < COMMAND_LASTS && Object.values(twist).some(Boolean) ? twist : undefined;
  }

  read(): Observable<never> {
    const { inputs, pose, switches, laser, obstacles, clock, observe } = this.#context;
    const readBumpers = (states: Readonly<Record<string, boolean>>): void => {
      const names = Object.keys(states);
      const bumpers = inputs.bumpers ?? names.filter((name) => /bump/i.test(name) && !/rear|back|tail/i.test(name));
      const unknown = bumpers.find((name) => !names.includes(name));
      if (unknown !== undefined) throw new Error(`there is no switch "${unknown}". ${suggest(unknown, names)}`);
      this.isBumped = bumpers.some((name) => states[name]);
    };
    const scans$ = laser?.samples$.pipe(
      // A new reader is given the last scan, however old that is.
      skipUntil(timer(0, clock.scheduler)),
      failWhenSilent('laser', clock.scheduler, inputs.silence, Math.max(START_UP, inputs.silence)),
      throttleTime(SCAN_PERIOD, clock.scheduler),
      tap((scan) => {
        this.seesAllRound = scan.ranges.length * Math.abs(scan.angleStep) > ALL_ROUND;
        this.traffic = this.obstacles.scan(this.here, scan, clock.now());
        this.#noteWalkers(clock.now());
        this.scanned$.next();
      }),
    );
    return merge(
      pose.samples$.pipe(tap((here) => (this.here = here))),
      observe<Twist>('base').commands$.pipe(tap((twist) => (this.#given = { twist, time: clock.now() }))),
      switches?.samples$.pipe(tap(readBumpers)) ?? EMPTY,
      scans$ ?? EMPTY,
      obstacles?.samples$.pipe(tap((seen) => this.obstacles.see(seen))) ?? EMPTY,
    ).pipe(ignoreElements());
  }

  #noteWalkers(now: number): void {
    const { here, traffic } = this;
    const moving = traffic.movers.flatMap(({ points }) => points);
    const isBeside = (point: Point): boolean =>
      distanceBetween(point, here) < BESIDE && relativeTo(here, point).x < BESIDE / 4;
    this.hasCompany ||= traffic.paused.length > 0;
    if (moving.some((point) => distanceBetween(point, here) < NEARBY)) this.trafficAt = now;
    if (moving.some(isBeside) || traffic.paused.some(isBeside)) this.passedAt = now;
  }
}
