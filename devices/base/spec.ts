import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { share } from '../../core/values/fields.ts';
import { acceleration, angularSpeed, duration, length, speed } from '../../core/values/quantities.ts';

/** Metres a second. It bounds the work of one simulated step. */
const HIGHEST_SPEED = 100;

export const baseFields = {
  wheels: z
    .enum(['differential', 'omnidirectional'])
    .default('differential')
    .describe('Two wheels or tracks, or four mecanum wheels in a square, which can also go sideways.'),
  track: length.positive().describe('The distance between the left and the right wheels.'),
  topSpeed: speed
    .positive()
    .refine((value) => value <= HIGHEST_SPEED, `It must be at most ${HIGHEST_SPEED} m/s.`)
    .describe('The most that any wheel can do. A faster command is slowed, and keeps its curve.'),
  topTurnRate: angularSpeed.positive().optional().describe('The fastest turn, if less than the wheels allow.'),
  topAcceleration: acceleration.positive().optional().describe('The most by which any wheel can speed up or slow.'),
  gainError: share.default(0).describe('Each wheel runs fast or slow by up to this much, drawn once a trial.'),
  noise: share.default(0).describe("The standard deviation of each wheel's speed, drawn afresh every 10 ms."),
  lag: duration.default(0).describe('The time constant with which a wheel follows its command.'),
};

/** On a rig, `resolution` is one encoder count, in metres. */
export type BaseSpec = SpecFrom<'base', typeof baseFields> & { readonly resolution?: number };
