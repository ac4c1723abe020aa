import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { angle, angularSpeed } from '../../core/values/quantities.ts';

export const servoFields = {
  min: angle.default('-90 deg').describe('The furthest that it may turn clockwise from its centre.'),
  max: angle.default('90 deg').describe('The furthest that it may turn counter-clockwise.'),
  speed: angularSpeed.positive().default('300 deg/s').describe('How fast it turns.'),
};

export type ServoSpec = SpecFrom<'servo', typeof servoFields>;
