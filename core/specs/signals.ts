import { z } from 'zod';
import { kind } from './fields.ts';

const signal = z.union([z.boolean(), z.number()], { error: 'Write true, false or a number.' });

export const inputSpec = z.strictObject({
  kind: kind('input', "A button or a gauge, which a world's script sets."),
  initial: signal.default(false).describe('Its first value: true or false if it is digital, a number if analog.'),
});

export const outputSpec = z.strictObject({
  kind: kind('output', 'A lamp, a relay or an analog line. It keeps its value when its skill ends.'),
  safe: signal
    .default(false)
    .describe('Its value at first and after an emergency stop: true or false if it is digital, a number if analog.'),
  max: z.number().positive().optional().describe('An analog value must be from 0 to this. For a PWM pin it is 1.'),
});
