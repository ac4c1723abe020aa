import { z } from 'zod';
import { angle } from '../values/quantities.ts';
import { kind, period } from './fields.ts';

export const compassSpec = z.strictObject({
  kind: kind('compass', 'A tilt-compensated compass that speaks NMEA, and reads from magnetic north.'),
  bias: angle.nonnegative().default(0).describe('It is off by up to this much, drawn once a trial.'),
  noise: angle.nonnegative().default(0).describe('The standard deviation of each heading.'),
  period: period('100 ms'),
});
