import { z } from 'zod';
import { angle, angularSpeed } from '../values/quantities.ts';
import { kind } from './fields.ts';

export const servoSpec = z.strictObject({
  kind: kind('servo', 'A hobby servo. It does not report its angle, and keeps to the last one when it is stopped.'),
  min: angle.default('-90 deg').describe('The furthest that it may turn clockwise from its centre.'),
  max: angle.default('90 deg').describe('The furthest that it may turn counter-clockwise.'),
  speed: angularSpeed.positive().default('300 deg/s').describe('How fast it turns.'),
});
