// These give `Sensors` and `Actuators` the types of the kinds that ship.
import './devices/index.ts';
import './missions/shape-shifter/devices.ts';
import './missions/transport/devices.ts';

export { z } from 'zod';
export * from './core/index.ts';
export { specsOf } from './devices/specs.ts';
export { cameraOf, cameraSettings } from './drivers/camera.ts';
export { defineSerialDriver } from './drivers/serial/define-serial-driver.ts';
export { type LoadOptions, loadMission, type Mission } from './language/load-mission.ts';
export { loadRig, type RigOptions } from './language/load-rig.ts';
export type { Rig } from './language/rig/plan.ts';
export { defineMachine, type Machine } from './machines/define-machine.ts';
export { fromTask, teamActions } from './machines/setup.ts';
export { lineDecoder } from './protocols/decoder.ts';
export { clearStop } from './runtime/checkpoint/clear-stop.ts';
export type { RunResult } from './runtime/result.ts';
export { type MissionRun, type StartOptions, startMission } from './runtime/start-mission.ts';
export { defineNode, type NodeDefinition } from './trees/define-node.ts';
