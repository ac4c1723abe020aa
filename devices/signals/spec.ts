import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { ratio } from '../../core/values/quantities.ts';

/** The value of an output. */
export const signal = z.union([z.boolean(), ratio], { error: 'Write true, false, a number or a percentage.' });

export const outputFields = {
  safe: signal
    .default(false)
    .describe('Its value at first and after a stop: true or false if it is digital, a number if analog.'),
  max: z.number().positive().optional().describe('An analog value must be from 0 to this. For a PWM pin it is 1.'),
  holdsLoad: z.boolean().optional().describe('It holds a load, as a magnet does, so no halt or stop switches it.'),
  restore: z.boolean().optional().describe('It may be given its value again after a replug or a restart.'),
};

export type OutputSpec = SpecFrom<'output', typeof outputFields>;
