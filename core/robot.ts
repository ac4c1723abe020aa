import { type Observable, ReplaySubject, Subject, Subscription } from 'rxjs';
import { ActuatorSlot } from './actuator-slot.ts';
import type { Clock } from './clock.ts';
import type { Device, StopCause } from './device.ts';
import type { Pose } from './device-kinds.ts';
import type { EventLog } from './event-log.ts';
import type { Link } from './link.ts';
import { messageOf } from './problem.ts';
import type { Random } from './random.ts';

/** A named spot in the world's frame. */
export type Spot = Omit<Pose, 'heading'> & { readonly heading?: number | undefined };

/** The date and time of day, for what is scheduled by them. Unlike the clock, it can jump. */
export interface Calendar {
  /** Milliseconds since 1970 began, in UTC. */
  now(): number;
  /** An IANA name, such as `Europe/Paris`. */
  readonly zone: string;
}

export interface RobotOptions {
  readonly name: string;
  readonly clock: Clock;
  readonly log: EventLog;
  readonly link: Link;
  readonly random: Random;
  readonly devices?: Readonly<Record<string, Device>>;
  readonly places?: Readonly<Record<string, Spot>>;
  readonly calendar?: Calendar;
}

/** A device as tasks reach it: one shared, logged stream, and the slot that guards its actuator. */
export interface Fitting {
  readonly kind: string;
  readonly spec: unknown;
  readonly samples$: Observable<unknown> | undefined;
  readonly slot: ActuatorSlot | undefined;
  /** The newest sample, if there has been one. */
  latest: unknown;
}

/** All that one robot's tasks can reach. */
export class Robot {
  readonly name: string;
  readonly clock: Clock;
  readonly log: EventLog;
  readonly link: Link;
  readonly random: Random;
  readonly places: Readonly<Record<string, Spot>>;
  readonly calendar: Calendar;
  readonly #devices = new Map<string, Fitting>();
  readonly #feeds = new Subscription();
  readonly devices: ReadonlyMap<string, Fitting> = this.#devices;

  constructor({ name, clock, log, link, random, devices = {}, places = {}, calendar }: RobotOptions) {
    this.name = name;
    this.clock = clock;
    this.log = log;
    this.link = link;
    this.random = random;
    this.places = places;
    this.calendar = calendar ?? { now: () => clock.now() * 1000, zone: 'UTC' };
    for (const [deviceName, device] of Object.entries(devices)) this.fit(deviceName, device);
  }

  /** Adds a device, or replaces the one of that name for tasks that start from now on. */
  fit(name: string, { kind, spec, samples$, actuator }: Device): void {
    // A new reader needs the present state at once. A frame is a moment, not a state, so it waits for the next.
    const shared = kind === 'camera' ? new Subject<unknown>() : new ReplaySubject<unknown>(1);
    const slot = actuator && new ActuatorSlot(name, actuator, { robot: this.name, clock: this.clock, log: this.log });
    const fitting: Fitting = { kind, spec, samples$: samples$ && shared.asObservable(), slot, latest: undefined };
    this.#devices.set(name, fitting);
    const feed = samples$?.subscribe({
      next: (value) => {
        fitting.latest = value;
        this.log.add({ type: 'sample', robot: this.name, sensor: name, value });
        shared.next(value);
      },
      error: (error) => {
        fitting.latest = undefined;
        shared.error(new Error(`${name} has failed: ${messageOf(error)}`));
      },
    });
    this.#feeds.add(feed);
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
