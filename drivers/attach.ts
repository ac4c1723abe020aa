import { isDeepStrictEqual } from 'node:util';
import { Subject } from 'rxjs';
import type { DeviceKind, DeviceKinds } from '../core/contracts/define-device.ts';
import { type Driver, isSensor, type Outlet } from '../core/contracts/define-driver.ts';
import type { Actuator, Device } from '../core/contracts/device.ts';
import { checked } from '../core/contracts/device-values.ts';
import { suggest } from '../core/values/names.ts';
import { copyData } from '../core/values/plain-data.ts';

const MOST_WAITING = 32;
const MOST_EVENTS_WAITING = 1024;

/** The way into a run. A `Queue` is one. */
export interface Entrance {
  input(action: () => void): void;
  now(): number;
}

export interface Attachment {
  /** For the `devices` of a `Robot`. */
  readonly devices: Readonly<Record<string, Device>>;
  /** Settles when the hardware first answers, or with the reason why it did not. Either way the driver keeps trying. */
  readonly ready: Promise<string | undefined>;
  /** Stops the actuators, waits for those bytes to leave, and lets go of the hardware. */
  close(): Promise<void>;
  readonly closeWithin: number | undefined;
}

type Update = { readonly sample: unknown } | { readonly fault: string | undefined };

/**
 * Opens a driver, and gives its devices to a run. `settings` have been through the driver's schemas.
 *
 * @example
 * const { devices, ready, close } = attachDriver(nmea, parsePorts(nmea.settings, { port }, 'input'), queue, kinds);
 */
export function attachDriver(
  driver: Driver,
  settings: Record<string, unknown>,
  entrance: Entrance,
  kinds: DeviceKinds,
  robot = driver.name,
): Attachment {
  const declared = Object.entries(driver.devices(settings));
  const feeds = new Map(declared.map(([name, { kind }]) => [name, new Feed(kinds.get(kind), entrance)]));
  const feedsOf = (name: string | undefined): Feed[] => {
    if (name === undefined) return [...feeds.values()];
    const feed = feeds.get(name);
    if (!feed) throw new Error(`${driver.name} declares no device "${name}". ${suggest(name, feeds.keys())}`);
    return [feed];
  };

  let settle: (reason?: string) => void;
  const ready = new Promise<string | undefined>((resolve) => (settle = resolve));
  const outlet: Outlet = {
    publish(name, sample) {
      for (const feed of feedsOf(name)) feed.publish(sample);
      settle();
    },
    fault(reason, name) {
      for (const feed of feedsOf(name)) feed.setFault(reason);
      settle(reason);
    },
    recover(name) {
      for (const feed of feedsOf(name)) feed.setFault(undefined);
      settle();
    },
  };

  const connection = driver.open(settings, outlet);
  const devices = declared.map(([name, declaration]): [string, Device] => {
    const { samples$, faults$ } = feeds.get(name) as Feed;
    const own = connection.actuators?.[name] as Actuator | undefined;
    if (declaration.actuator && !own) {
      void connection.close();
      throw new Error(`${driver.name} declares the actuator "${name}", but has none of that name in its actuators.`);
    }
    const { kind, spec } = declaration;
    const declared = kinds.get(kind);
    const actuator = own && declared ? checked(own, declared, { robot, name, spec }) : own;
    return [name, { kind, spec, samples$: isSensor(declaration) ? samples$ : undefined, faults$, actuator }];
  });
  return {
    devices: Object.fromEntries(devices),
    ready,
    close: async () => connection.close(),
    closeWithin: connection.closeWithin,
  };
}

/** One device's samples and faults on their way into the run. A sample that is still waiting gives way to a newer one. */
class Feed {
  readonly samples$ = new Subject<unknown>();
  readonly faults$ = new Subject<string | undefined>();
  readonly #waiting: Update[] = [];
  readonly #entrance: Entrance;
  /** A press and its release may arrive together, and the press must not be lost. */
  readonly #keepsEdges: boolean;
  /** A user's kind may report events, such as one tag that is read twice. */
  readonly #keepsAll: boolean;
  #fault: string | undefined;

  constructor(kind: DeviceKind | undefined, entrance: Entrance) {
    this.#entrance = entrance;
    this.#keepsEdges = kind?.onChange ?? false;
    this.#keepsAll = this.#keepsEdges && !kind?.isShipped;
  }

  publish(given: unknown): void {
    // The driver may go on changing what it gave, and a skill what it gets.
    const sample = copyData(given);
    this.setFault(undefined);
    const last = this.#waiting.at(-1);
    const replaces = !this.#keepsAll && last && 'sample' in last && !(this.#keepsEdges && isEdge(last.sample, sample));
    if (replaces) this.#waiting[this.#waiting.length - 1] = { sample };
    else this.#add({ sample });
  }

  setFault(fault: string | undefined): void {
    if (fault === this.#fault) return;
    this.#fault = fault;
    this.#add({ fault });
  }

  #add(update: Update): void {
    if (this.#waiting.push(update) > (this.#keepsAll ? MOST_EVENTS_WAITING : MOST_WAITING)) this.#waiting.shift();
    else this.#entrance.input(() => this.#deliver(this.#waiting.shift() as Update));
  }

  #deliver(update: Update): void {
    if ('fault' in update) this.faults$.next(update.fault);
    else
      this.samples$.next(
        typeof update.sample === 'function' ? copyData(update.sample(this.#entrance.now())) : update.sample,
      );
  }
}

const flagsAndTextsOf = (sample: unknown): unknown[] =>
  Object.values(sample ?? {}).map((value) => (typeof value === 'string' ? value : value === true));
const isEdge = (before: unknown, after: unknown): boolean =>
  !isDeepStrictEqual(flagsAndTextsOf(before), flagsAndTextsOf(after));
