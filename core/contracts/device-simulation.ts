import type { Random } from '../kernel/random.ts';
import type { FullPose } from '../values/pose.ts';
import type { BoxSize } from '../world/appearance.ts';
import type { StopCause } from './device.ts';

/**
 * The truth about a robot or an item, as it is now.
 *
 * @example
 * const isLoaded = (body: SimulatedBody) => body.carriedMass > 0;
 */
export interface SimulatedBody {
  readonly name: string;
  readonly size: BoxSize;
  /** Of the middle of its underside, in the world's frame. */
  readonly pose: FullPose;
  /** Kilograms of all that stands on it or that it holds. A robot weighs nothing unless it is `rigid`. */
  readonly carriedMass: number;
  /** False while its battery is empty. */
  powered: boolean;
  /** The highest step in metres, and the steepest slope in radians, that it gets up. Without them, it climbs anything. */
  climbs: { readonly step: number; readonly slope: number } | undefined;
  /**
   * Gives it another size about its centre, or else its model's again. It pushes itself off what it meets, which is a
   * contact. Returns false, and leaves it as it was, if there is no room. A `rigid` body cannot be resized.
   */
  resize(size?: BoxSize): boolean;
}

/** What one simulated device is given. No skill sees any of it but `spec`. */
export interface SimulationContext<Spec = unknown, State = Record<string, unknown>, Errors = object> {
  readonly name: string;
  readonly spec: Spec;
  /** This run's value of each of the kind's `errors`: zero, unless the model gives it. */
  readonly errors: Errors;
  /** The values of the kind's `state`, to read and to change. */
  readonly state: State;
  /** The robot that it is fitted to. */
  readonly body: SimulatedBody;
  /** Every robot and item, by name. */
  readonly bodies: ReadonlyMap<string, SimulatedBody>;
  /** The world's named places. */
  readonly places: Readonly<Record<string, { readonly x: number; readonly y: number }>>;
  readonly clock: { now(): number };
  /** The device's own, so that its draws shift no other's. */
  readonly random: Random;
}

/** One simulated device. It has whichever of these it needs. */
export interface DeviceSimulation<Sample = object, Command = unknown> {
  /** Takes a sample, if it has one to give. An `Error` is a fault, which lasts until the next sample. */
  read?(): Sample | Error | undefined;
  /** Seconds between samples. Without it, a sample goes out whenever one of its fields changes. */
  readonly period?: number;
  /** Seconds that a sample takes to arrive. */
  readonly latency?: number;
  /** @internal It need not be read again until a script sets it. */
  readonly changesOnlyWhenSet?: boolean;
  /** Its samples go nowhere until something reads it. */
  readonly standby?: boolean;
  /** Takes a command that has passed the kind's checks. A kind with a safe value is given that here, too. */
  command?(command: Command): void;
  /** A kind that stops by `halt` needs it. */
  stop?(cause: StopCause): void;
  /** Moves things, once a step. */
  act?(seconds: number): void;
  /** Follows what has moved, once a step, after every device has acted. */
  follow?(seconds: number): void;
  /** Is called when a world's script has changed `state`. */
  onSet?(): void;
}
