import { z } from 'zod';
import { angle, length } from '../values/quantities.ts';
import { kind, period } from './fields.ts';

export const poseSpec = z.strictObject({
  kind: kind('pose', "The pose in the world's frame, as motion capture or a localisation system would give it."),
  positionNoise: length.nonnegative().default(0).describe('The standard deviation of x and of y.'),
  headingNoise: angle.nonnegative().default(0).describe('The standard deviation of the heading.'),
  period: period('50 ms'),
});
