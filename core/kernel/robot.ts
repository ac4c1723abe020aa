import { defer, type Observable, Subject, Subscription } from 'rxjs';
import { type DeviceKind, type DeviceKinds, latchingOf } from '../contracts/define-device.ts';
import type { Device, StopCause } from '../contracts/device.ts';
import type { Link } from '../contracts/link.ts';
import type { Programs } from '../contracts/program.ts';
import { FORCED } from '../contracts/reports.ts';
import { DEFAULT_TEAM, type Exchange, type Talk } from '../contracts/talk.ts';
import { messageOf } from '../files/problem.ts';
import { frozenCopy } from '../values/plain-data.ts';
import type { Pose } from '../values/pose.ts';
import type { BoxSize } from '../world/appearance.ts';
import { ActuatorSlot } from './actuator-slot.ts';
import type { Clock } from './clock.ts';
import { DeviceFeed } from './device-feed.ts';
import type { EventLog } from './event-log.ts';
import { FloorMap, type OccupancyGrid } from './floor-map.ts';
import { Latch } from './latch.ts';
import type { Random } from './random.ts';
import type { SharedThings } from './sharing.ts';

type ForcedResult = 'success' | 'failure';

/** The results that an operator has decided for one robot's leaves, by path, until each leaf takes its own. */
class ForcedResults {
  readonly #waiting = new Map<string, ForcedResult>();
  readonly #added = new Subject<void>();
  readonly #tell: (waiting: object) => void;
  readonly added$: Observable<void> = this.#added.asObservable();

  constructor(tell: (waiting: object) => void) {
    this.#tell = tell;
  }

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  add(path: string, result: ForcedResult): void {
    this.#waiting.set(path, result);
    this.#tell(Object.fromEntries(this.#waiting));
    this.#added.next();
  }

  has(path: string): boolean {
    return this.#waiting.has(path);
  }

  take(path: string): ForcedResult | undefined {
    const result = this.#waiting.get(path);
    if (this.#waiting.delete(path)) this.#tell(Object.fromEntries(this.#waiting));
    return result;
  }
}

/**
 * A position in the world's frame, and perhaps a heading.
 *
 * @example
 * const goal: Spot = place('charger');
 */
export type Spot = Omit<Pose, 'heading'> & { readonly heading?: number | undefined };

/** The date and time of day, for what is scheduled by them. Unlike the clock, it can jump. */
export interface Calendar {
  /** Milliseconds since 1970 began, in UTC. */
  now(): number;
  /** An IANA name, such as `Europe/Paris`. */
  readonly zone: string;
}

/** What a robot knows of its team beforehand. */
interface Team {
  /** Seconds of silence after which a peer is lost. */
  readonly lostAfter: number;
  readonly robots: readonly { readonly name: string; readonly exchanges?: readonly Exchange[] }[];
  /** The robots that run in other processes. */
  readonly elsewhere: readonly string[];
}

interface RobotOptions {
  readonly name: string;
  readonly clock: Clock;
  readonly log: EventLog;
  readonly link: Link | Talk;
  readonly random: Random;
  readonly devices?: Readonly<Record<string, Device>>;
  /** Declares the kinds of its devices, and of what its services publish. One that is not here has no traits. */
  readonly kinds?: DeviceKinds;
  readonly places?: Readonly<Record<string, Spot>>;
  readonly calendar?: Calendar;
  readonly size?: BoxSize | undefined;
  readonly map?: OccupancyGrid | undefined;
  readonly programs?: Programs | undefined;
  readonly team?: Partial<Team> | undefined;
}

/** Seconds. A running condition asks again sooner than this. */
const LATELY = 2;

/** A device as tasks reach it: one shared, logged stream, and the slot that guards its actuator. */
export interface Fitting {
  readonly kind: string;
  readonly declared: DeviceKind | undefined;
  /** A frozen copy. */
  readonly spec: unknown;
  readonly samples$: Observable<unknown> | undefined;
  /** Errors when the device fails, or at once if it has. */
  readonly failure$: Observable<never>;
  /** Emits when it works again. */
  readonly recovered$: Observable<void>;
  readonly slot: ActuatorSlot | undefined;
  /** For a kind that has a safe value. */
  readonly latch: Latch | undefined;
  /** For a service that can be lost: what drives in place of a skill that would drive by it. */
  whileLost?: { readonly task: object; readonly inputs: Readonly<Record<string, unknown>> } | undefined;
  /** The newest sample, if there has been one. */
  latest: unknown;
  /** When a condition last looked at that. */
  askedAt: number;
  /** Whether a task is listening to it, or a condition has lately asked for it. */
  isRead(): boolean;
}

/** All that one robot's tasks can reach. */
export class Robot {
  readonly name: string;
  readonly clock: Clock;
  readonly log: EventLog;
  readonly link: Link | Talk;
  readonly random: Random;
  readonly places: Readonly<Record<string, Spot>>;
  readonly calendar: Calendar;
  readonly size: BoxSize | undefined;
  readonly floorMap: FloorMap;
  readonly team: Team;
  readonly forced = new ForcedResults((value) =>
    this.log.add({ type: 'report', robot: this.name, path: '', name: FORCED, value }),
  );
  /** In a mission with shared things: those, for the task at `path`. */
  shared: ((path: string) => SharedThings) | undefined;
  readonly #devices = new Map<string, Fitting>();
  readonly #kinds: DeviceKinds | undefined;
  readonly #programs: Programs | undefined;
  readonly #feeds = new Subscription();
  readonly devices: ReadonlyMap<string, Fitting> = this.#devices;

  constructor(options: RobotOptions) {
    const { name, clock, log, link, random, devices = {}, places = {}, calendar, programs } = options;
    this.name = name;
    this.clock = clock;
    this.log = log;
    this.link = link;
    this.random = random;
    this.places = frozenCopy(places);
    this.size = frozenCopy(options.size);
    this.#kinds = options.kinds;
    this.floorMap = new FloorMap(clock, options.map);
    this.#programs = programs;
    this.team = { lostAfter: DEFAULT_TEAM.lostAfter, robots: [], elsewhere: [], ...options.team };
    this.calendar = calendar ?? { now: () => clock.now() * 1000, zone: 'UTC' };
    for (const [deviceName, device] of Object.entries(devices)) this.#fit(deviceName, device, undefined);
  }

  /** Its link, for more than plain messages. A run gives every robot one that can. */
  get talk(): Talk {
    if ('meet' in this.link) return this.link;
    throw new Error(`the link of ${this.name} carries only plain messages`);
  }

  /** Its way to skills in other processes. A run gives every robot one if the mission uses any. */
  get programs(): Programs {
    if (this.#programs) return this.#programs;
    throw new Error(`${this.name} cannot run other programs here`);
  }

  /** Adds a device, or replaces the one of that name for tasks that start from now on. */
  fit(name: string, device: Device): void {
    this.#fit(name, device, true);
  }

  #fit(name: string, { kind, spec, samples$, faults$, actuator, standby }: Device, derived: true | undefined): void {
    const declared = this.#kinds?.get(kind);
    const latching = latchingOf(declared, spec);
    const feed = new DeviceFeed(name, !declared?.frames);
    const slot = actuator && new ActuatorSlot(name, actuator, { robot: this.name, clock: this.clock, log: this.log });
    const fitting: Fitting = {
      kind,
      declared,
      spec: frozenCopy(spec),
      samples$: samples$ && feed.samples$,
      failure$: feed.failure$,
      recovered$: feed.recovered$,
      slot,
      latch: slot && latching && new Latch(name, slot, latching, this.clock),
      latest: undefined,
      askedAt: -Infinity,
      isRead: () => feed.isRead || this.clock.now() - fitting.askedAt < LATELY,
    };
    this.#devices.set(name, fitting);
    const setFault = (reason: string | undefined): void => {
      if (reason === feed.reason) return;
      fitting.latest = undefined;
      this.log.add({ type: 'fault', robot: this.name, device: name, reason: reason ?? null });
      feed.setFault(reason);
      fitting.latch?.setFault(reason);
    };
    const isWanted = standby ? noticeReaders(fitting) : undefined;
    const next = (value: unknown): void => {
      if (isWanted?.() === false) return;
      setFault(undefined);
      fitting.latest = value;
      this.log.add({ type: 'sample', robot: this.name, sensor: name, value, derived });
      feed.next(value);
    };
    this.#feeds.add(faults$?.subscribe(setFault));
    this.#feeds.add(samples$?.subscribe({ next, error: (error) => setFault(messageOf(error)) }));
  }

  /** A sensor's newest sample, for a condition. */
  sense(name: string): unknown {
    const fitting = this.#devices.get(name);
    if (fitting) fitting.askedAt = this.clock.now();
    return fitting?.latest;
  }

  /** Stops every actuator at once and drops all later commands. One that fails to stop does not hold up the rest. */
  lock(cause: StopCause): void {
    for (const [name, { slot }] of this.#devices) {
      try {
        slot?.lock(cause);
      } catch (error) {
        this.warn(name, `could not be stopped: ${messageOf(error)}`);
      }
    }
  }

  /** Stops the actuators, and lets go of the sensors. */
  shutDown(): void {
    this.lock('release');
    this.#feeds.unsubscribe();
  }

  warn(path: string, text: string): void {
    this.log.add({ type: 'note', robot: this.name, path, level: 'warning', text });
  }
}

/** Returns a test of whether anything has yet subscribed to a fitting's samples, or looked at its latest. */
function noticeReaders(fitting: Fitting): () => boolean {
  let isWanted = false;
  let latest: unknown;
  const { samples$ } = fitting;
  const wanted = <Value>(value: Value): Value => {
    isWanted = true;
    return value;
  };
  Object.defineProperties(fitting, {
    samples$: { value: samples$ && defer(() => wanted(samples$)) },
    latest: { get: () => wanted(latest), set: (value) => (latest = value) },
  });
  return () => isWanted;
}
