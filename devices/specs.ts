// The specs that algorithms, skills and the simulator read. This module imports nothing above core/.

import type { DeviceSpec } from '../core/contracts/device.ts';
import type { RobotModel } from '../core/world/robot-model.ts';
import type { ArmSpec } from './arm/spec.ts';
import type { BaseSpec } from './base/spec.ts';
import type { CameraSpec } from './camera/spec.ts';
import type { GripperSpec } from './gripper/spec.ts';
import type { LiftSpec } from './lift/spec.ts';
import type { ServoSpec } from './servo/spec.ts';
import type { OutputSpec } from './signals/spec.ts';
import type { SwitchesSpec } from './switches/spec.ts';

export type { ArmCommand, ArmState, ToolPose } from './arm/spec.ts';
export { signal } from './signals/spec.ts';
export type { ArmSpec, BaseSpec, CameraSpec, GripperSpec, LiftSpec, OutputSpec, ServoSpec, SwitchesSpec };

type KnownSpec = ArmSpec | BaseSpec | CameraSpec | GripperSpec | LiftSpec | OutputSpec | ServoSpec | SwitchesSpec;
type SpecOf<Kind> = Kind extends KnownSpec['kind'] ? Extract<KnownSpec, { kind: Kind }> : DeviceSpec;

/**
 * A model's devices of one kind, by name.
 *
 * @example
 * const lifts = [...specsOf(bodyOf('rover').model, 'lift').keys()];
 */
export const specsOf = <Kind extends string>(
  { devices }: Pick<RobotModel, 'devices'>,
  kind: Kind,
): Map<string, SpecOf<Kind>> =>
  new Map(Object.entries(devices).filter(([, spec]) => spec.kind === kind) as [string, SpecOf<Kind>][]);
