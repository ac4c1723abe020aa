import { z } from 'zod';
import { angle, length } from '../values/quantities.ts';
import { kind, period } from './fields.ts';

export const trackerSpec = z.strictObject({
  kind: kind('tracker', "One other body's pose in the robot's own frame, as a tracker of fiducial tags would give it."),
  target: z.string().describe('The item or robot that it follows.'),
  positionNoise: length.nonnegative().default(0).describe('The standard deviation of x, of y and of z.'),
  angleNoise: angle.nonnegative().default(0).describe('The standard deviation of roll, of pitch and of the heading.'),
  period: period('50 ms'),
});
