export { z } from 'zod';
export { coordinates } from './core/coordinates.ts';
export { CannotResume } from './core/cut-off.ts';
export { type Driver, defineDriver } from './core/define-driver.ts';
export { defineReferee, type RefereeDefinition } from './core/define-referee.ts';
export { type Companion, defineFilter, defineService } from './core/define-service.ts';
export { defineSkill, type Skill, type SkillContext } from './core/define-skill.ts';
export type {
  Actuators,
  Attitude,
  Frame,
  FullPose,
  Heading,
  Pose,
  Position,
  Scan,
  Sensors,
  Twist,
} from './core/device-kinds.ts';
export type { RunEvent } from './core/event-log.ts';
export type { ContactReport } from './core/expected-contacts.ts';
export type { Message } from './core/link.ts';
export type { Coordinates } from './core/outdoor-samples.ts';
export type { FloorOverlay, Mark, Overlay } from './core/overlay.ts';
export { InputError, type Problem } from './core/problem.ts';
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
} from './core/quantities.ts';
export { resolveSpot, spot } from './core/spot.ts';
export { type Exchange, exchange } from './core/talk.ts';
export { type Task, TaskFailure } from './core/task.ts';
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
