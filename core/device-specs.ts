import { z } from 'zod';
import { armSpec } from './specs/arm.ts';
import { baseSpec } from './specs/base.ts';
import { batterySpec } from './specs/battery.ts';
import { cameraSpec } from './specs/camera.ts';
import { compassSpec } from './specs/compass.ts';
import { currentSpec } from './specs/current.ts';
import { floorSpec } from './specs/floor.ts';
import { gpsSpec } from './specs/gps.ts';
import { gripperSpec } from './specs/gripper.ts';
import { imuSpec } from './specs/imu.ts';
import { laserSpec } from './specs/laser.ts';
import { liftSpec } from './specs/lift.ts';
import { odometrySpec } from './specs/odometry.ts';
import { poseSpec } from './specs/pose.ts';
import { servoSpec } from './specs/servo.ts';
import { shaperSpec } from './specs/shaper.ts';
import { inputSpec, outputSpec } from './specs/signals.ts';
import { switchesSpec } from './specs/switches.ts';
import { trackerSpec } from './specs/tracker.ts';

/** What a model says of one device. These are data-sheet values: the errors of one trial are drawn within them. */
export const deviceSpec = z.discriminatedUnion('kind', [
  baseSpec,
  odometrySpec,
  poseSpec,
  imuSpec,
  trackerSpec,
  cameraSpec,
  laserSpec,
  floorSpec,
  switchesSpec,
  liftSpec,
  gripperSpec,
  armSpec,
  batterySpec,
  inputSpec,
  outputSpec,
  servoSpec,
  compassSpec,
  currentSpec,
  gpsSpec,
  shaperSpec,
]);

export type DeviceSpec = z.output<typeof deviceSpec>;
export type SpecOf<Kind extends DeviceSpec['kind']> = Extract<DeviceSpec, { kind: Kind }>;

/** Whether each kind gives samples, and whether it takes commands. */
export const ROLES: Readonly<Record<DeviceSpec['kind'], { readonly sensor: boolean; readonly actuator: boolean }>> = {
  base: { sensor: false, actuator: true },
  odometry: { sensor: true, actuator: false },
  pose: { sensor: true, actuator: false },
  imu: { sensor: true, actuator: false },
  tracker: { sensor: true, actuator: false },
  camera: { sensor: true, actuator: false },
  laser: { sensor: true, actuator: false },
  floor: { sensor: true, actuator: false },
  switches: { sensor: true, actuator: false },
  lift: { sensor: true, actuator: true },
  gripper: { sensor: true, actuator: true },
  arm: { sensor: true, actuator: true },
  battery: { sensor: true, actuator: false },
  input: { sensor: true, actuator: false },
  output: { sensor: false, actuator: true },
  compass: { sensor: true, actuator: false },
  current: { sensor: true, actuator: false },
  gps: { sensor: true, actuator: false },
  shaper: { sensor: true, actuator: true },
  servo: { sensor: false, actuator: true },
};
