import { z } from 'zod';
import { length, speed } from '../values/quantities.ts';
import { kind, period, share } from './fields.ts';

const passive = z.strictObject({
  atSpeed: speed.positive().default('1 m/s').describe('These errors hold at this speed, and are in proportion to it.'),
  scaleError: share.default(0).describe('It counts this much too far or too short: which, is drawn once a trial.'),
  sidewaysSlip: share.default(0).describe('It drifts this much to the left or right: which, is drawn once a trial.'),
  creep: share.default(0).describe("It drifts this much in one of the world's directions, drawn once a trial."),
  noise: length.nonnegative().default(0).describe('The standard deviation on each axis after a metre.'),
});

export const odometrySpec = z.strictObject({
  kind: kind('odometry', 'Encoders on the wheels, which count the pose from zero at the start.'),
  radiusError: share.default(0).describe("Each wheel's radius is off by up to this much, drawn once a trial."),
  slip: share.default(0).describe("The standard deviation of each wheel's count, drawn afresh every 10 ms."),
  passive: passive.optional().describe('With this, it counts wheels of its own that roll with the floor.'),
  period: period('20 ms'),
});
