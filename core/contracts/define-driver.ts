import type { Ports, Values } from '../values/ports.ts';
import { isSchema, type NoPorts } from '../values/ports.ts';
import type { Actuator } from './device.ts';
import type { CreateSimulator, OutsideSimulator } from './outside-simulator.ts';

/** What is known of a driver's device from its settings alone. */
export interface DeviceDeclaration {
  /** Says what its samples and commands are: see `Sensors` and `Actuators`. */
  readonly kind: string;
  /** Whether it gives samples. By default it does, unless it is an actuator. A kind of your own says so itself. */
  readonly sensor?: boolean;
  /** Whether it takes commands. A kind of your own says so itself. */
  readonly actuator?: boolean;
  /** What skills get as `spec`. It is read as a model's is, so it may have units. */
  readonly spec?: unknown;
  /** The fields of its samples, for checking conditions, where they are not those of its kind. */
  readonly fields?: readonly string[];
}

/** Where a driver sends what it learns. It may be called at any time, from outside any run. */
export interface Outlet {
  /** Gives a sample, which also ends that device's fault. A function is called with the run's time to make the sample. */
  publish(device: string, sample: unknown): void;
  /** Fails the skills that use the device, or any of the driver's, until it recovers. */
  fault(reason: string, device?: string): void;
  /** Says that the device works, or that all of them do. Call it when they first work, too. */
  recover(device?: string): void;
  /**
   * Ask before a timer of the driver's own repeats a command. If the process has just woken from a freeze, this stops
   * every actuator for good and returns true, and the command must not be sent.
   */
  wasFrozen?(): boolean;
  /** @internal Whether one of the driver's devices holds a load, by what its kind says. */
  readonly holdsLoad?: boolean;
  /** @internal What the driver's `simulator` has made for this run, and the robot that joins it. */
  readonly simulator?: { readonly world: OutsideSimulator; readonly robot: string } | undefined;
}

/** A driver at work. */
export interface Connection {
  /** One for each device that is declared an actuator. Its `stop` must act before it returns. */
  readonly actuators?: Readonly<Record<string, Actuator<never>>> | undefined;
  /** Stops the actuators and lets go of everything. If it rejects, the stop is not confirmed, and the run fails. */
  close(): void | Promise<void>;
  /** The seconds that `close` may take: 3 unless given. */
  readonly closeWithin?: number | undefined;
}

/** Takes the bytes that a device once sent, in pieces. */
interface Playback {
  receive(bytes: Uint8Array): void;
  end(): void;
}

/**
 * How a second process makes a device safe, whatever state it is in, when the run's process freezes or dies. It writes
 * `bytes` to `port`, or calls the default export of `module` with `data`, and waits up to 10 s for that.
 * `module` is a file URL, which is imported when the run starts. `data` must be JSON.
 */
export type LastResort =
  { readonly port: string; readonly bytes: Uint8Array } | { readonly module: string; readonly data: unknown };

export interface DriverDeclaration<Settings extends Ports, Declared extends DeviceDeclaration = DeviceDeclaration> {
  readonly name: string;
  /** One sentence, for `marsupial list` and the reference. */
  readonly summary: string;
  readonly settings?: Settings;
  /** Its devices, by name. It opens nothing, so that a rig can be checked anywhere. */
  devices(settings: Values<Settings>): Readonly<Record<string, Declared>>;
  /** Starts work and returns at once. Trouble goes to `outlet.fault`, and the driver keeps trying until it is closed. */
  open(settings: Values<Settings>, outlet: Outlet): Connection;
  /** What makes all of its actuators safe if the run freezes or is killed. Nothing, if these settings need none. */
  lastResort?(settings: Values<Settings>): LastResort | undefined;
  /** True if that stops each of several actuators, and not just the wheels. */
  readonly lastResortStopsAll?: boolean;
  /** True if the device makes all of its actuators safe by itself, soon after it last heard from the driver. */
  readonly stopsByItself?: boolean;
  /** @internal Its devices are in an outside simulator, which all robots of a rig share. */
  readonly simulator?: CreateSimulator;
  /** What `check` should say of settings that are allowed, but are likely to be a mistake. */
  warnings?(settings: Values<Settings>): readonly string[];
  /** Decodes a capture in place of a device, for `marsupial listen`. */
  playBack?(settings: Values<Settings>, outlet: Outlet): Playback;
  /** The same for a driver that reads the file itself, by the path in its settings. */
  playFile?(settings: Values<Settings>, outlet: Outlet): Promise<void>;
}

/**
 * What `defineDriver` and `defineSerialDriver` make: a rig names it, and gives it its settings.
 *
 * @example
 * const drivers: Driver[] = [sonar, scale];
 * await loadRig({ version: 1, use: drivers, drivers: { sonar: { port: '/dev/ttyUSB1' } } });
 */
export interface Driver<Settings extends Ports = Ports> extends DriverDeclaration<Settings> {
  readonly kind: 'driver';
  readonly settings: Settings;
}

/**
 * Declares a driver: the code between real hardware and a robot's devices. For a serial line, use `defineSerialDriver`.
 *
 * @example
 * const memory = defineDriver({
 *   name: 'memory',
 *   summary: "The controller's free memory, in bytes.",
 *   settings: { period: duration.default('1 s').describe('The time between two samples.') },
 *   devices: () => ({ memory: { kind: 'input' } }),
 *   open({ period }, outlet) {
 *     const timer = setInterval(() => outlet.publish('memory', { value: freemem() }), period * 1000);
 *     return { close: () => clearInterval(timer) };
 *   },
 * });
 */
export function defineDriver<Settings extends Ports = NoPorts>(
  declaration: DriverDeclaration<Settings>,
): Driver<Settings> {
  const { name, settings = {} as Settings, devices, open } = declaration;
  // Declarations also come from plain JavaScript, where no compiler has seen them.
  if (typeof name !== 'string' || name === '') throw new TypeError('A driver needs a name.');
  if (typeof devices !== 'function')
    throw new TypeError(`${name} needs a devices function, as in () => ({ sonar: { kind: 'input' } }).`);
  if (typeof open !== 'function') throw new TypeError(`${name} needs an open function.`);
  for (const [setting, port] of Object.entries(settings)) {
    if (!isSchema(port))
      throw new TypeError(`${name}: the setting "${setting}" needs a schema, such as length or z.string().`);
  }
  return { ...declaration, kind: 'driver', settings };
}

/** By its shape, since it may come from another copy of this package. */
export const isDriver = (value: unknown): value is Driver =>
  (value as Driver | undefined)?.kind === 'driver' && typeof (value as Driver).open === 'function';

export const isSensor = ({ sensor, actuator }: DeviceDeclaration): boolean => sensor ?? !actuator;
