import type { Observable } from 'rxjs';
import type { SpecOf } from '../device-specs.ts';
import type { Blockage, Ground, Location } from '../outdoor-samples.ts';
import type { ArmCommand, ArmSpec, ArmState } from '../specs/arm.ts';
import type { Frame } from '../values/frame.ts';
import type { FullPose, Pose, Twist } from '../values/pose.ts';
import type { BaseSpec, CameraSpec, LiftSpec, ServoSpec } from '../world/robot-model.ts';

/**
 * A satellite fix, in degrees north and east. The other fields are there when the receiver gives them.
 *
 * @example
 * const fix: Position = { latitude: 41.7616, longitude: 123.4422 };
 */
export interface Position {
  readonly latitude: number;
  readonly longitude: number;
  /** Metres above sea level. */
  readonly altitude?: number;
  /** Metres a second over the ground. */
  readonly speed?: number;
  /** The direction of travel, in degrees clockwise from true north. */
  readonly course?: number;
  readonly satellites?: number;
  /** The horizontal dilution of precision. */
  readonly dilution?: number;
  /** The time of the fix, as `hh:mm:ss.ss`. One fix may be reported several times. */
  readonly utc?: string;
}

/**
 * Degrees clockwise from north, from 0 up to 360.
 *
 * @example
 * const east: Heading = { heading: 90, reference: 'true' };
 */
export interface Heading {
  readonly heading: number;
  readonly reference?: 'true' | 'magnetic';
}

/**
 * How a robot leans and turns, in radians about its own axes, as in ROS REP 103.
 *
 * @example
 * const slopeAhead$ = imu.samples$.pipe(map(({ pitch }: Attitude) => -pitch));
 */
export interface Attitude {
  /** Positive with the left side up. */
  readonly roll: number;
  /** Positive with the nose down, so negative uphill. */
  readonly pitch: number;
  /** Counter-clockwise from the way that it faced at the start. It drifts. */
  readonly heading: number;
  /** Radians a second, counter-clockwise. */
  readonly turnRate: number;
}

/**
 * One sweep of a laser. Beam `i` points `firstAngle + i * angleStep` radians counter-clockwise from straight ahead.
 *
 * @example
 * const nearest = (scan: Scan) => Math.min(...scan.ranges);
 */
export interface Scan {
  /** Metres. A beam with no return is `Infinity`. */
  readonly ranges: number[];
  readonly firstAngle: number;
  readonly angleStep: number;
  readonly minRange: number;
  readonly maxRange: number;
  /** Where on the robot the beams start: metres ahead of its centre and to the left. At the centre if left out. */
  readonly at?: Pick<Pose, 'x' | 'y'>;
}

/** What a detector sees in the way, in the world's frame. `navigate-to` marks each, with a radius of 10 cm if it has none. */
export interface SeenObstacles {
  readonly obstacles: readonly { readonly x: number; readonly y: number; readonly radius?: number }[];
}

/**
 * What a skill gets for each name in its `reads`. Add a kind of your own by declaration merging.
 *
 * @example
 * declare module 'marsupial-robotics' { interface Sensors { sonar: { samples$: Observable<{ range: number }> } } }
 */
export interface Sensors {
  camera: { readonly frames$: Observable<Frame>; readonly spec: CameraSpec };
  /** Whether each sensor sees a line on the floor, by name. */
  floor: { readonly samples$: Observable<Readonly<Record<string, boolean>>>; readonly spec: SpecOf<'floor'> };
  /** Whether each switch is closed, by name. */
  switches: { readonly samples$: Observable<Readonly<Record<string, boolean>>> };
  /** The pose by counting wheel turns from the start, so it drifts. */
  odometry: { readonly samples$: Observable<Pose> };
  /** The best estimate of the pose in the world's frame. */
  pose: { readonly samples$: Observable<Pose> };
  lift: {
    readonly samples$: Observable<{ readonly height: number; readonly moving: boolean }>;
    readonly spec: LiftSpec;
  };
  gripper: { readonly samples$: Observable<{ readonly closed: boolean; readonly holding: boolean }> };
  arm: { readonly samples$: Observable<ArmState>; readonly spec: ArmSpec };
  /** `level` runs from 0 to 1. */
  battery: { readonly samples$: Observable<{ readonly level: number; readonly charging: boolean }> };
  /** The pose of the body that it follows, in the robot's own frame. */
  tracker: { readonly samples$: Observable<FullPose> };
  /** The way to a goal: the heading to take from here, and where the goal is, in the frame of `pose`. */
  route: { readonly samples$: Observable<{ readonly heading: number; readonly x: number; readonly y: number }> };
  imu: { readonly samples$: Observable<Attitude> };
  gps: { readonly samples$: Observable<Position> };
  compass: { readonly samples$: Observable<Heading> };
  obstacles: { readonly samples$: Observable<SeenObstacles> };
  laser: { readonly samples$: Observable<Scan> };
  location: { readonly samples$: Observable<Location> };
  ground: { readonly samples$: Observable<Ground> };
  blockage: { readonly samples$: Observable<Blockage> };
  /** What the base's motors draw, in amperes. */
  current: { readonly samples$: Observable<{ readonly current: number }> };
  /** While it is `moving`, `shape` is the one that it is leaving. */
  shaper: { readonly samples$: Observable<{ readonly shape: string; readonly moving: boolean }> };
  input: { readonly samples$: Observable<{ readonly value: number | boolean }> };
}

/**
 * What a skill gets for each name in its `drives`. Add a kind of your own by declaration merging.
 *
 * @example
 * declare module 'marsupial-robotics' { interface Actuators { pump: { command(litres: number): void } } }
 */
export interface Actuators {
  base: { drive(twist: Twist): void; readonly spec: BaseSpec };
  lift: { moveTo(height: number): void; readonly spec: LiftSpec };
  gripper: { grip(closed: boolean): void };
  arm: { moveTo(command: ArmCommand): void; readonly spec: ArmSpec };
  shaper: { shiftTo(shape: string): void };
  /** With `keep`, the value outlasts a halt or a failure of the branch that sets it. */
  output: { set(value: number | boolean, options?: { keep?: boolean }): void };
  /** Radians counter-clockwise from its centre. */
  servo: { turnTo(angle: number): void; readonly spec: ServoSpec };
}

/** The method by which a skill commands each kind of actuator. For any other kind it is `command`. */
export const VERBS: Readonly<Record<string, string>> = {
  base: 'drive',
  lift: 'moveTo',
  gripper: 'grip',
  arm: 'moveTo',
  shaper: 'shiftTo',
  output: 'set',
  servo: 'turnTo',
};

export type SensorOf<Role> = Role extends keyof Sensors ? Sensors[Role] : { readonly samples$: Observable<unknown> };
export type ActuatorOf<Role> = Role extends keyof Actuators
  ? Actuators[Role]
  : { command(command: unknown, options?: { keep?: boolean }): void };
