import { z } from 'zod';
import { kind, period, share } from './fields.ts';

export const odometrySpec = z.strictObject({
  kind: kind('odometry', 'Encoders on the wheels, which count the pose from zero at the start.'),
  radiusError: share.default(0).describe("Each wheel's radius is off by up to this much, drawn once a trial."),
  slip: share.default(0).describe("The standard deviation of each wheel's count, drawn afresh every 10 ms."),
  period: period('20 ms'),
});
