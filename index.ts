export { z } from 'zod';
export { type Driver, defineDriver } from './core/contracts/define-driver.ts';
export { defineReferee, type RefereeDefinition } from './core/contracts/define-referee.ts';
export { type Companion, defineFilter, defineService } from './core/contracts/define-service.ts';
export { defineSkill, type Skill, type SkillContext } from './core/contracts/define-skill.ts';
export type { Actuators, Attitude, Heading, Position, Scan, Sensors } from './core/contracts/device-kinds.ts';
export type { Message } from './core/contracts/link.ts';
export type { FloorOverlay, Mark, Overlay } from './core/contracts/overlay.ts';
export { type Exchange, exchange } from './core/contracts/talk.ts';
export { InputError, type Problem } from './core/files/problem.ts';
export { CannotResume } from './core/kernel/cut-off.ts';
export type { RunEvent } from './core/kernel/event-log.ts';
export { type Task, TaskFailure } from './core/kernel/task.ts';
export type { Coordinates } from './core/outdoor-samples.ts';
export { coordinates } from './core/values/coordinates.ts';
export type { Frame } from './core/values/frame.ts';
export type { FullPose, Pose, Twist } from './core/values/pose.ts';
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
} from './core/values/quantities.ts';
export { resolveSpot, spot } from './core/values/spot.ts';
export type { ContactReport } from './core/world/expected-contacts.ts';
export { defineSerialDriver } from './drivers/serial/define-serial-driver.ts';
export { type LoadOptions, loadMission, type Mission } from './language/load-mission.ts';
export { loadRig, type RigOptions } from './language/load-rig.ts';
export type { Rig } from './language/rig/plan.ts';
export { defineMachine, type Machine } from './machines/define-machine.ts';
export { lineDecoder } from './protocols/decoder.ts';
export { clearStop } from './runtime/checkpoint/clear-stop.ts';
export type { RunResult } from './runtime/result.ts';
export { type MissionRun, type StartOptions, startMission } from './runtime/start-mission.ts';
export { defineNode, type NodeDefinition } from './trees/define-node.ts';
