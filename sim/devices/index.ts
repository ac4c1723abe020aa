import type { DeviceSpec, SpecOf } from '../../core/device-specs.ts';
import { simulateArm } from './arm.ts';
import { simulateBase } from './base.ts';
import { simulateBattery } from './battery.ts';
import { simulateCamera } from './camera.ts';
import { simulateCurrent } from './current.ts';
import { simulateFloor } from './floor.ts';
import { simulateGripper } from './gripper.ts';
import { simulateImu } from './imu.ts';
import { simulateLaser } from './laser.ts';
import { simulateLift } from './lift.ts';
import { simulateCompass, simulateGps } from './nmea.ts';
import { simulateOdometry } from './odometry.ts';
import { simulatePose } from './pose.ts';
import { simulateServo } from './servo.ts';
import { simulateShaper } from './shaper.ts';
import { simulateInput, simulateOutput } from './signals.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';
import { simulateSwitches } from './switches.ts';
import { simulateTracker } from './tracker.ts';

type Simulate<Spec> = (spec: Spec, mount: Mount) => SimulatedDevice;

const KINDS: { readonly [Kind in DeviceSpec['kind']]: Simulate<SpecOf<Kind>> } = {
  base: simulateBase,
  odometry: simulateOdometry,
  pose: simulatePose,
  imu: simulateImu,
  tracker: simulateTracker,
  camera: simulateCamera,
  laser: simulateLaser,
  floor: simulateFloor,
  switches: simulateSwitches,
  lift: simulateLift,
  gripper: simulateGripper,
  arm: simulateArm,
  battery: simulateBattery,
  input: simulateInput,
  output: simulateOutput,
  servo: simulateServo,
  compass: simulateCompass,
  current: simulateCurrent,
  gps: simulateGps,
  shaper: simulateShaper,
};

export const simulateDevice: Simulate<DeviceSpec> = (spec, mount) =>
  (KINDS[spec.kind] as Simulate<DeviceSpec>)(spec, mount);
