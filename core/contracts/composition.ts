import type { Ports } from '../values/ports.ts';
import type { StopCause } from './device.ts';

/** The devices of a rig that one composed device is made of. */
export interface Parts {
  /** Fields of sensors, as in `switches.front`. A bare name stands for its `value`. */
  readonly reads?: readonly string[];
  /** The kind of each actuator, by its name. */
  readonly drives?: Readonly<Record<string, string>>;
}

interface CompositionContext<Settings> {
  /** What the rig says of the device: its spec, and the composition's own settings. */
  readonly settings: Settings;
  /** The spec of a part. It is empty if its driver gives none. */
  specOf(part: string): Readonly<Record<string, unknown>>;
}

/** One composed device at work. It has whichever of these it needs. */
export interface ComposedDevice<Sample = object, Command = unknown> {
  /** Makes a sample, once every part that it reads has given one. An `Error` is a fault, until the next sample. */
  read?(): Sample | Error | undefined;
  /** Seconds between samples. Without it, a sample goes out whenever one of its fields changes. */
  readonly period?: number;
  /** Takes a command that has passed the kind's checks. A kind with a safe value is given that here, too. */
  command?(command: Command): void;
  /** Runs every 20 ms after a command, for as long as it returns true. A kind that stops by `halt` ends it at a stop. */
  act?(seconds: number): boolean;
  /** Its parts are stopped afterwards, whatever this does. */
  stop?(cause: StopCause): void;
  /** A part has failed, and may have lost its last command. */
  forget?(): void;
}

/** How a rig makes a device of one kind out of other devices, such as pins and servos. */
export interface Composition<Own extends Ports = Ports, Settings = never, Sample = object, Command = unknown> {
  /** The keys that a rig writes beside those of the kind's spec. One with the name of such a key takes its place. */
  readonly settings: Own;
  parts(settings: Settings): Parts;
  /** Names a part whose spec the device has, in place of one that the rig writes. */
  takesSpecOf?(settings: Settings): string;
  /** Checks the settings against the parts. `path` leads from the settings to what is wrong. */
  check?(
    context: CompositionContext<Settings> & {
      refuse(path: readonly string[], message: string): void;
      /** Refuses unless that part could carry out the command. */
      expectCommand(path: readonly string[], part: string, command: unknown): void;
    },
  ): void;
  /** Starts one device. It must command nothing until it is commanded. */
  connect(
    context: CompositionContext<Settings> & {
      /** The newest value of one of its `reads`. */
      read(field: string): unknown;
      /** Commands one of its `drives`. */
      drive(part: string, command: unknown): void;
    },
  ): ComposedDevice<Sample, Command>;
}

/** The device and the field that one of `reads` names. */
export function splitField(written: string): [device: string, field: string] {
  const [device = '', ...field] = written.split('.');
  return [device, field.join('.') || 'value'];
}
