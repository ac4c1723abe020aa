import type { Actuator } from '../../core/contracts/device.ts';
import type { Clock } from '../../core/kernel/clock.ts';
import type { Random } from '../../core/kernel/random.ts';
import type { Savepoint } from '../../core/kernel/savepoint.ts';
import type { Body } from '../body.ts';
import type { Scene } from '../camera/scene.ts';
import type { Space } from '../space.ts';
import type { World } from '../world.ts';

/** The truth that all devices share. */
export interface Surroundings {
  readonly world: World;
  readonly space: Space;
  readonly scene: Scene;
  /** This trial's light. */
  readonly brightness: number;
  readonly clock: Clock;
}

/** Where one device is fitted. */
export interface Mount extends Surroundings {
  readonly name: string;
  readonly body: Body;
  /** The device's own, so that its draws shift no other's. */
  readonly random: Random;
  /** Where it keeps what outlasts a restart of the run. */
  readonly savepoint?: Savepoint | undefined;
}

/** One kind of device, as the simulator runs it. It has whichever of these it needs. */
export interface SimulatedDevice {
  readonly actuator?: Actuator;
  /** Moves things, once a step. */
  act?(seconds: number): void;
  /** Follows what has moved, once a step, after every device has acted. */
  follow?(seconds: number): void;
  /** Takes a sample, if it has one to give. An `Error` is a fault, which lasts until the next sample. */
  read?(): object | undefined;
  /** The time between samples. Without it, a sample goes out whenever one of its fields changes. */
  readonly period?: number;
  /** How long a sample takes to arrive. */
  readonly latency?: number;
  /** Its samples go nowhere until something reads it. */
  readonly standby?: boolean;
  /** Takes a value from the world's script. */
  set?(value: number | boolean): void;
}
