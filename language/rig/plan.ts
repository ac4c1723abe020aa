import type { Parts } from '../../core/contracts/composition.ts';
import type { DeviceKinds } from '../../core/contracts/define-device.ts';
import type { DeviceDeclaration, Driver } from '../../core/contracts/define-driver.ts';
import type { Place, Problems } from '../../core/files/problem.ts';
import type { Data } from '../../core/kernel/task.ts';
import type { BoxSize } from '../../core/world/appearance.ts';
import type { Overrides } from '../params.ts';
import type { Places } from '../site.ts';
import type { BaseCalibration, BaseLimits } from './format.ts';

/**
 * A rig that has been read, ready for any number of missions and runs.
 *
 * @example
 * const rig: Rig = await loadRig('create2');
 * startMission(mission, { rig });
 */
export interface Rig {
  /** @internal False if it is known to take no device from a simulated world. */
  readonly simulates?: boolean;
  readonly file: string;
  /** The names of its params. */
  readonly params: readonly string[];
  /** @internal Settles its params, for a mission that knows `kinds`. If `problems` then has an error, the result is only as much as could be made out. */
  settle(set: Overrides, problems: Problems, kinds?: DeviceKinds): SettledRig;
}

export interface SettledRig {
  readonly name: string;
  readonly params: Data;
  /** Those of the mission, and its own. */
  readonly kinds: DeviceKinds;
  /** The modules that give the kinds which only the rig has. */
  readonly kindFiles: readonly string[];
  readonly places: Places | undefined;
  /** Seconds that the drivers have to answer. */
  readonly startUp: number;
  /** Seconds for which the process may freeze, if not the usual. */
  readonly frozenAfter?: number;
  readonly stopKey: boolean;
  /** By name. A rig for one robot, whatever that is called, has it under `undefined`. */
  readonly robots: ReadonlyMap<string | undefined, RobotRig>;
}

/** A rig as one run uses it. */
export interface RigPlan extends SettledRig {
  /** The robots that run in this process. */
  readonly robots: ReadonlyMap<string, RobotRig>;
}

/** The outside simulator that a rig's drivers are in, if they are in one. */
export const simulatorOf = ({ robots }: SettledRig): Driver['simulator'] =>
  [...robots.values()].flatMap(({ drivers }) => drivers)[0]?.driver.simulator;

/** What all the robots of a rig share. `ports` has where each port is first named. */
export interface RigContext {
  readonly drivers: ReadonlyMap<string, Driver>;
  readonly kinds: DeviceKinds;
  readonly ports: Map<string, Place>;
  readonly problems: Problems;
}

export interface RobotRig {
  readonly place: Place;
  readonly drivers: readonly DriverPlan[];
  /** Each comes after those that it is made of. */
  readonly composed?: readonly ComposedPlan[];
  /** What the drivers give and what is made of that, by the names that skills know. `undefined` if a mistake hides some. */
  readonly devices: ReadonlyMap<string, DeviceDeclaration> | undefined;
  readonly simulated: 'all' | readonly { readonly name: string; readonly place: Place }[];
  readonly size: BoxSize | undefined;
  readonly limits: BaseLimits;
  readonly calibration?: BaseCalibration | undefined;
  /** In seconds, for each sensor that is watched. */
  readonly staleAfter: ReadonlyMap<string, number>;
  readonly stopPins: readonly StopPin[];
}

export interface DriverPlan {
  /** What the rig calls it. */
  readonly name: string;
  readonly driver: Driver;
  readonly settings: Data;
  /** For each of the driver's devices that is used, the name that skills know. */
  readonly names: ReadonlyMap<string, string>;
}

/** A device that is made of others. */
export interface ComposedPlan {
  readonly name: string;
  readonly declaration: DeviceDeclaration;
  readonly settings: Data;
  readonly parts: Parts;
}

/** An emergency stop is due when this field of this device's samples has this value. */
export interface StopPin {
  readonly device: string;
  readonly field: string;
  readonly stopsAt: boolean;
}
