import { EMPTY, first, ignoreElements, map, type Observable, race, Subject, type Subscription, tap } from 'rxjs';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { compose, distanceBetween, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { DeviceKinds } from '../../core/contracts/define-device.ts';
import type { Actuator, Device } from '../../core/contracts/device.ts';
import { type Clock, elapsed } from '../../core/kernel/clock.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';

/** A base is at rest once its odometry has stayed within these metres and radians for these seconds. */
const STILL = { distance: 0.003, angle: 0.005, time: 0.25 };
/** Seconds in which a base without odometry is taken to have come to rest. */
const COASTING = 0.5;

/** The key of the robots' odometry in a run's progress. */
export const ODOMETRY = 'odometry';

export interface SavedOdometry {
  /** See `Keeping.odometryFrame`. */
  readonly frame: number;
  readonly isMoving: boolean;
  readonly poses: Readonly<Record<string, Pose>>;
}

interface Options {
  readonly clock: Clock;
  readonly kinds: DeviceKinds;
  /** What the checkpoint holds. A resumed run that has no record is given one of a moving robot. */
  readonly before: SavedOdometry | undefined;
  /** Completes or errors once the run has been saved. */
  commit(): Observable<never>;
  /** Is called with what a base throws at a command that had to wait. */
  fail(error: unknown): void;
}

/**
 * Carries a real robot's odometry across a restart, where its driver counts from zero again. That holds only if the
 * robot was at rest at the last save, so its base does not set off until the checkpoint says that it moves.
 */
export class OdometryKeeper {
  frame: number;
  /** At the last save before the restart. */
  readonly wasMoving: boolean;
  readonly #options: Options;
  readonly #poses: Record<string, Pose>;
  /** For each odometry: the first of the latest samples that agree, and whether they have lasted. */
  readonly #stillness = new Map<string, { pose: Pose; since: number; isStill: boolean } | undefined>();
  readonly #commanded = new Set<Actuator>();
  readonly #sampled$ = new Subject<void>();
  #stoppedAt = Number.NEGATIVE_INFINITY;
  /** Whether the checkpoint on the disk knows of the present move. */
  #isCovered = false;

  constructor(options: Options) {
    const { frame = 0, isMoving = false, poses = {} } = options.before ?? {};
    this.#options = options;
    this.wasMoving = isMoving;
    this.frame = isMoving ? frame + 1 : frame;
    this.#poses = { ...poses };
  }

  get isMoving(): boolean {
    if (this.#commanded.size > 0) return true;
    if (this.#stillness.size === 0) return this.#options.clock.now() < this.#stoppedAt + COASTING;
    return [...this.#stillness.values()].some((it) => !it?.isStill);
  }

  /** Completes when the robot has come to rest. */
  untilAtRest(): Observable<never> {
    if (!this.isMoving) return EMPTY;
    const still$ = this.#sampled$.pipe(
      first(() => !this.isMoving),
      ignoreElements(),
    );
    return this.#stillness.size > 0 ? still$ : race(still$, elapsed(this.#options.clock, COASTING));
  }

  save(): SavedOdometry {
    const { frame, isMoving } = this;
    this.#isCovered &&= isMoving;
    return { frame, isMoving, poses: this.#poses };
  }

  fit(name: string, device: Device): Device {
    const { spec, samples$, faults$, actuator } = device;
    const kind = this.#options.kinds.get(device.kind);
    const isOdometry = kind?.relative && ['x', 'y', 'heading'].every((field) => field in kind.sampleOf(spec));
    if (kind?.movesRobot && actuator) return { ...device, actuator: this.#gated(actuator) };
    if (!isOdometry || !samples$) return device;
    // What it misses during a fault is lost.
    const miss = (fault: string | undefined): void => void (fault !== undefined && this.isMoving && this.frame++);
    return {
      ...device,
      samples$: this.#continued(name, samples$ as Observable<Pose>),
      faults$: faults$?.pipe(tap(miss)),
    };
  }

  #continued(name: string, samples$: Observable<Pose>): Observable<Pose> {
    const before = this.#poses[name];
    let zero: Pose | undefined;
    return samples$.pipe(
      map((counted) => {
        zero ??= counted;
        const pose = before ? { ...counted, ...compose(before, relativeTo(zero, counted)) } : counted;
        this.#note(name, { x: pose.x, y: pose.y, heading: pose.heading });
        return pose;
      }),
    );
  }

  #note(name: string, pose: Pose): void {
    const now = this.#options.clock.now();
    const last = this.#stillness.get(name);
    const agrees =
      last &&
      distanceBetween(last.pose, pose) <= STILL.distance &&
      Math.abs(wrapAngle(pose.heading - last.pose.heading)) <= STILL.angle;
    const wasMoving = this.isMoving;
    if (agrees) last.isStill = now - last.since >= STILL.time || last.isStill;
    // A robot that has not been commanded yet starts at rest.
    else this.#stillness.set(name, { pose, since: now, isStill: !this.#stillness.has(name) && !wasMoving });
    this.#poses[name] = pose;
    if (this.isMoving !== wasMoving) this.#options.commit().subscribe({ error: () => undefined });
    this.#sampled$.next();
  }

  #gated(base: Actuator): Actuator {
    let waiting: { twist: unknown; saving?: Subscription } | undefined;
    const rest = (): void => {
      waiting?.saving?.unsubscribe();
      waiting = undefined;
      if (!this.#commanded.delete(base)) return;
      this.#stoppedAt = this.#options.clock.now();
      // Only samples from now on count. After a freeze, the last one is old.
      for (const name of this.#stillness.keys()) this.#stillness.set(name, undefined);
    };
    const setOff = (): void => {
      const { twist } = waiting ?? {};
      [waiting, this.#isCovered] = [undefined, true];
      try {
        base.command(twist);
      } catch (error) {
        this.#options.fail(error);
      }
    };
    return {
      command: (twist: Twist) => {
        const moves = Boolean(twist.forward || twist.sideways || twist.turn);
        if (moves) this.#commanded.add(base);
        else rest();
        if (!moves || this.#isCovered) base.command(twist);
        else if (waiting) waiting.twist = twist;
        else {
          waiting = { twist };
          // If the save fails, the checkpoint is marked as behind, and is not resumed unasked.
          waiting.saving = this.#options.commit().subscribe({ complete: setOff, error: setOff });
        }
      },
      stop: (cause) => {
        rest();
        // The next move is another step's, of which the last save may not know.
        this.#isCovered = false;
        base.stop(cause);
      },
    };
  }
}
