import type { Observable } from 'rxjs';
import type { DeviceKind } from '../core/contracts/define-device.ts';
import type { WithSpec } from '../core/contracts/device-kinds.ts';
import type { Scan } from '../core/values/samples.ts';
import { arm } from './arm/index.ts';
import { base } from './base/index.ts';
import type { BaseSpec } from './base/spec.ts';
import { battery } from './battery.ts';
import { camera } from './camera/index.ts';
import { motorCurrent } from './current.ts';
import { floor } from './floor.ts';
import { gripper } from './gripper/index.ts';
import { imu } from './imu.ts';
import { laser } from './laser.ts';
import { lift } from './lift/index.ts';
import { compass, gps, location } from './nmea.ts';
import { obstacles } from './obstacles.ts';
import { odometry } from './odometry.ts';
import { pose } from './pose.ts';
import { servo } from './servo/index.ts';
import { input, output } from './signals/index.ts';
import { switches } from './switches/index.ts';
import { tags } from './tags.ts';

/** The kinds that any robot may have. */
export const STANDARD_KINDS: readonly DeviceKind[] = [
  base,
  odometry,
  pose,
  imu,
  camera,
  laser,
  floor,
  switches,
  lift,
  gripper,
  arm,
  battery,
  input,
  output,
  servo,
  compass,
  motorCurrent,
  gps,
  location,
  obstacles,
  tags,
];

declare module '../core/contracts/device-kinds.ts' {
  interface Devices {
    base: WithSpec<typeof base, BaseSpec>;
    odometry: WithSpec<typeof odometry, unknown>;
    pose: WithSpec<typeof pose, unknown>;
    imu: WithSpec<typeof imu, unknown>;
    camera: typeof camera;
    laser: DeviceKind<'laser', unknown, { readonly samples$: Observable<Scan> }, never>;
    floor: typeof floor;
    switches: WithSpec<typeof switches, unknown>;
    lift: typeof lift;
    gripper: WithSpec<typeof gripper, unknown>;
    arm: typeof arm;
    battery: WithSpec<typeof battery, unknown>;
    input: WithSpec<typeof input, unknown>;
    output: WithSpec<typeof output, unknown>;
    servo: typeof servo;
    compass: WithSpec<typeof compass, unknown>;
    motorCurrent: WithSpec<typeof motorCurrent, unknown>;
    gps: WithSpec<typeof gps, unknown>;
    location: WithSpec<typeof location, unknown>;
    obstacles: WithSpec<typeof obstacles, unknown>;
    tags: WithSpec<typeof tags, unknown>;
  }
}
