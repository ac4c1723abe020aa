import { z } from 'zod';
import { current } from '../values/quantities.ts';
import { kind, period } from './fields.ts';

export const currentSpec = z.strictObject({
  kind: kind('current', "A sensor of the current that the base's motors draw."),
  running: current.nonnegative().describe('What they draw while the wheels turn on level ground.'),
  climbing: current.nonnegative().default(0).describe('What a climb adds, times the sine of its angle.'),
  blocked: current.nonnegative().describe('What they draw while the wheels turn and the robot does not move.'),
  noise: current.nonnegative().default(0).describe('The standard deviation of each sample.'),
  period: period('100 ms'),
});
