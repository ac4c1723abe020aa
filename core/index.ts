// All of core/ that the package exports. Shipped skills, machines, devices and missions may use nothing else of it.

export { type DeviceKind, defineDevice } from './contracts/define-device.ts';
export { type Driver, defineDriver } from './contracts/define-driver.ts';
export {
  defineReferee,
  type Referee,
  type RefereeDefinition,
  type TrueBody,
  type TrueContact,
} from './contracts/define-referee.ts';
export { type Companion, defineFilter, defineService } from './contracts/define-service.ts';
export { defineSkill, type Skill, type SkillContext } from './contracts/define-skill.ts';
export type { Actuators, Devices, Sensors, WithSpec } from './contracts/device-kinds.ts';
export type { SimulatedBody } from './contracts/device-simulation.ts';
export type { Message } from './contracts/link.ts';
export type { FloorOverlay, Mark, Overlay, Question } from './contracts/reports.ts';
export { type Exchange, exchange } from './contracts/talk.ts';
export type { Tools } from './contracts/tools.ts';
export { InputError, type Problem } from './files/problem.ts';
export { CannotResume, cutOff } from './kernel/cut-off.ts';
export type { RunEvent } from './kernel/event-log.ts';
export type { FloorMap } from './kernel/floor-map.ts';
export type { Spot } from './kernel/robot.ts';
export type { SharedRequest, SharedThings } from './kernel/sharing.ts';
export { type Task, TaskFailure } from './kernel/task.ts';
export { coordinates } from './values/coordinates.ts';
export { period } from './values/fields.ts';
export type { Frame } from './values/frame.ts';
export { matchName, suggest } from './values/names.ts';
export { show } from './values/ports.ts';
export type { FullPose, Pose, Twist } from './values/pose.ts';
export {
  acceleration,
  angle,
  angularSpeed,
  current,
  duration,
  frequency,
  length,
  mass,
  ratio,
  speed,
  voltage,
} from './values/quantities.ts';
export type { Attitude, Coordinates, Heading, Position, Scan } from './values/samples.ts';
export { resolveSpot, spot, zone } from './values/spot.ts';
export { colour } from './world/appearance.ts';
export { point } from './world/layout.ts';
export { tag } from './world/tag.ts';
