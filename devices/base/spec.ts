import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { deviation, share } from '../../core/values/fields.ts';
import type { Ports } from '../../core/values/ports.ts';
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
  deadBand: speed.nonnegative().optional().describe('A wheel stands still while it is told to go slower than this.'),
  gainError: share.default(0).describe('Each wheel runs fast or slow by up to this much, drawn once a trial.'),
  noise: share.default(0).describe("The standard deviation of each wheel's speed, drawn afresh every 10 ms."),
  lag: duration.default(0).describe('The time constant with which a wheel follows its command.'),
};

const eachSide = <Error extends Ports[string]>(error: Error) => z.object({ left: error, right: error });

export const baseErrors = {
  deadBand: eachSide(speed.nonnegative()).describe('A wheel stands still up to a speed that is this much higher.'),
  friction: eachSide(speed.nonnegative()).describe('A wheel runs slower than it is told by this much, or stands.'),
  gain: eachSide(deviation).describe('A wheel runs faster than it is told, by this share. Encoders count it.'),
  reverseGain: eachSide(deviation).describe('The same again, while it runs backward.'),
  platformGain: eachSide(deviation).describe('A wheel covers more ground while the robot stands on another.'),
  wheelSize: eachSide(deviation).describe('A wheel is larger, so it covers more ground than encoders count.'),
  speed: deviation.describe('All wheels run faster than they are told, by this share. Encoders count it.'),
  track: deviation.describe('The effective track is wider, as when tracks skid, so it turns less than encoders count.'),
  lag: deviation.describe("All wheels' lag is longer, by this share."),
  lagMismatch: deviation.describe("The right side's lag is longer than the left's, by this share."),
};

export type BaseSpec = SpecFrom<'base', typeof baseFields> & {
  /** On a rig: one encoder count, in metres. */
  readonly resolution?: number;
  /** On a rig that limits acceleration: the highest wheel speed that it passes on at once, from rest. */
  readonly topStartSpeed?: number;
};
