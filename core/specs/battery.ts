import { z } from 'zod';
import { duration } from '../values/quantities.ts';
import { kind, period, share } from './fields.ts';

export const batterySpec = z.strictObject({
  kind: kind('battery', 'A battery. When it is empty the wheels stop.'),
  level: share.default(1).describe('How full it is at the start.'),
  idleLife: duration.positive().describe('How long a full charge lasts at rest.'),
  drivingLife: duration.positive().describe('How long a full charge lasts at top speed.'),
  period: period('200 ms'),
});
