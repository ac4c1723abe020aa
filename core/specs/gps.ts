import { z } from 'zod';
import { duration, length } from '../values/quantities.ts';
import { kind, period } from './fields.ts';

export const gpsSpec = z.strictObject({
  kind: kind('gps', "A satellite receiver that speaks NMEA. The world's `earth` says where it is."),
  error: length.nonnegative().default(0).describe('The standard deviation of its error east, and of its error north.'),
  wanderTime: duration.positive().default('1 min').describe('The time constant with which that error changes.'),
  staleAfter: duration.positive().default('5 s').describe('It fails after this long without a fix, until the next.'),
  period: period('1 s'),
});
