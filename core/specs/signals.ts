import { z } from 'zod';
import { ratio } from '../values/quantities.ts';
import { kind } from './fields.ts';

/** The value of an input or an output. */
export const signal = z.union([z.boolean(), ratio], { error: 'Write true, false, a number or a percentage.' });

export const inputSpec = z.strictObject({
  kind: kind('input', "A button or a gauge, which a world's script sets."),
  initial: signal.default(false).describe('Its first value: true or false if it is digital, a number if analog.'),
});

export const outputSpec = z.strictObject({
  kind: kind(
    'output',
    'A lamp, a relay or an analog line. It goes safe when the branch that set it is halted or fails.',
  ),
  safe: signal
    .default(false)
    .describe('Its value at first and after a stop: true or false if it is digital, a number if analog.'),
  max: z.number().positive().optional().describe('An analog value must be from 0 to this. For a PWM pin it is 1.'),
  holdsLoad: z.boolean().optional().describe('It holds a load, as a magnet does, so no halt or stop switches it.'),
  restore: z.boolean().optional().describe('It may be given its value again after a replug or a restart.'),
});
