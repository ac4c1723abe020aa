import { retry, Subscription, tap } from 'rxjs';
import { Surroundings } from '../../algorithms/avoidance/surroundings.ts';
import type { Footprint } from '../../algorithms/geometry/footprint.ts';
import { advance, compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import type { Fitting, Robot } from '../../core/kernel/robot.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import { isPose, isScan, type Scan } from '../../core/values/samples.ts';

/** Seconds between two scans: what is assumed of a lidar that does not say, and the most that is put up with. */
const [USUAL_PERIOD, LONGEST_PERIOD] = [0.2, 1.1];
/** A lidar is silent after this many periods, and no sooner than after so many seconds. */
const [SILENT_PERIODS, LEAST_SILENCE] = [2.5, 0.3];
/** Seconds. A timer that is due for a silence must find it, though the clock rounds. */
const TICK = 1e-5;

interface Lidar {
  readonly name: string;
  readonly fitting: Fitting;
  isRead: boolean;
  isLive: boolean;
  period: number;
  heardAt: number;
  /** Its newest scan, until it is looked at. A robot that stands has no need to. */
  unseen: { readonly scan: unknown; readonly pose: Pose } | undefined;
}

/** Reads a robot's lidars for its guard, and places their scans by odometry or else by the commands. */
export class Lookout {
  readonly #robot: Robot;
  readonly #lidars: readonly Lidar[];
  readonly #surroundings: Surroundings;
  readonly #odometry: Fitting | undefined;
  readonly #onChange: () => void;
  readonly #reading = new Subscription();
  #pose = ORIGIN;
  #lastOdometry: Pose | undefined;

  constructor(robot: Robot, names: readonly string[], footprint: Footprint, reach: number, onChange: () => void) {
    this.#robot = robot;
    this.#surroundings = new Surroundings(footprint, reach);
    this.#odometry = [...robot.devices.values()].find(({ kind }) => kind === 'odometry');
    this.#onChange = onChange;
    this.#lidars = names.map((name) => {
      const fitting = robot.devices.get(name) as Fitting;
      const { period = USUAL_PERIOD } = specOf(fitting);
      return { name, fitting, isRead: false, isLive: false, period, heardAt: -Infinity, unseen: undefined };
    });
  }

  /** Begins to read the lidars. That wakes one on standby, so those wait until they are needed. */
  read({ standby }: { readonly standby: boolean }): void {
    for (const lidar of this.#lidars) {
      const { samples$, recovered$ } = lidar.fitting;
      if (lidar.isRead || (specOf(lidar.fitting).standby && !standby)) continue;
      lidar.isRead = true;
      const scans$ = samples$?.pipe(
        tap({ error: () => this.#hear(lidar, undefined) }),
        retry({ delay: () => recovered$ }),
      );
      this.#reading.add(scans$?.subscribe((scan) => this.#hear(lidar, scan)));
    }
  }

  get isReading(): boolean {
    return this.#lidars.some(({ isRead }) => isRead);
  }

  /** Seconds for which a scan may have to do. */
  get period(): number {
    return this.#lidars.reduce((most, { period }) => Math.max(most, period), 0);
  }

  /** When the next lidar falls silent, unless it scans again. */
  get silentAt(): number {
    return this.#lidars.reduce((first, lidar) => Math.min(first, silentAt(lidar)), Infinity);
  }

  /** Nothing, if all its lidars are silent. */
  look(): Surroundings | undefined {
    const now = this.#robot.clock.now();
    for (const lidar of this.#lidars) {
      const { name, unseen, heardAt } = lidar;
      lidar.unseen = undefined;
      lidar.isLive &&= now + TICK < silentAt(lidar) && (!unseen || isScan(unseen.scan));
      if (!lidar.isLive) this.#surroundings.forget(name);
      else if (unseen) this.#surroundings.see(name, unseen.scan as Scan, unseen.pose, heardAt);
    }
    return this.#lidars.some(({ isLive }) => isLive) ? this.#surroundings : undefined;
  }

  /** The base has had this command for so long. */
  travel(twist: Twist, seconds: number): void {
    if (!this.#lastOdometry) this.#pose = advance(this.#pose, twist, seconds);
  }

  close(): void {
    this.#reading.unsubscribe();
  }

  #hear(lidar: Lidar, scan: unknown): void {
    const now = this.#robot.clock.now();
    const odometry = this.#odometry?.latest;
    if (isPose(odometry) && this.#lastOdometry)
      this.#pose = compose(this.#pose, relativeTo(this.#lastOdometry, odometry));
    this.#lastOdometry = isPose(odometry) ? odometry : undefined;
    const gap = now - lidar.heardAt;
    if (gap <= LONGEST_PERIOD) lidar.period = Math.max(gap, (lidar.period + gap) / 2);
    lidar.heardAt = now;
    lidar.isLive = scan !== undefined;
    lidar.unseen = { scan, pose: this.#pose };
    this.#onChange();
  }
}

const specOf = ({ spec }: Fitting): { readonly period?: number; readonly standby?: boolean } => Object(spec);

const silentAt = ({ isLive, heardAt, period }: Lidar): number =>
  isLive ? heardAt + Math.max(SILENT_PERIODS * period, LEAST_SILENCE) : Infinity;
