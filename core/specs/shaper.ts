import { z } from 'zod';
import { angle, duration, length } from '../values/quantities.ts';
import { kind } from './fields.ts';

const ability = z.strictObject({
  step: length.nonnegative().describe('The highest step of the terrain that it climbs in this shape.'),
  slope: angle.nonnegative().describe('The steepest that it can lean back, on a slope or a step, and still climb.'),
});

export const shaperSpec = z.strictObject({
  kind: kind('shaper', 'The joints by which a robot changes its shape. When stopped, it keeps the shape that it had.'),
  shapes: z
    .record(z.string(), ability)
    .refine((shapes) => Object.keys(shapes).length > 0, 'List at least one shape.')
    .describe('What the robot can climb in each shape, by name. It starts in the first.'),
  takes: duration.default('4 s').describe('How long a change takes.'),
});
