import { z } from 'zod';
import { angle, angularSpeed } from '../values/quantities.ts';
import { kind, period, share } from './fields.ts';

export const imuSpec = z.strictObject({
  kind: kind('imu', 'A gyro and inclinometer: roll, pitch, the heading since the start, and the rate of turn.'),
  tiltNoise: angle.nonnegative().default(0).describe('The standard deviation of roll and of pitch.'),
  headingNoise: angle.nonnegative().default(0).describe('The standard deviation of the heading. It does not add up.'),
  rateNoise: angularSpeed
    .nonnegative()
    .default(0)
    .describe("The standard deviation of each sample's rate of turn. It adds up in the heading."),
  drift: angularSpeed
    .nonnegative()
    .default(0)
    .describe('At rest it reads this much turn, to a side that is drawn once a trial.'),
  scaleError: share.default(0).describe('It reads turns large or small by up to this much, drawn once a trial.'),
  period: period('20 ms'),
});
