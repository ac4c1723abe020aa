import { z } from 'zod';
import { defineSkill, ratio } from '../../core/index.ts';

/**
 * The value stays after the skill has ended, until a node or a state around the step is halted or fails.
 *
 * @example { set-output: { output: lamp, value: true } }
 */
export const setOutput = defineSkill({
  name: 'set-output',
  summary: 'Sets a lamp, a relay or an analog line, which goes safe if its branch is halted or fails.',
  inputs: {
    value: z
      .union([z.boolean(), ratio], { error: 'Write true, false, a number or a percentage.' })
      .describe('True or false for a digital output, and a number for an analog one.'),
    keep: z.boolean().default(false).describe('Whether the value outlasts a halt or a failure of its branch.'),
  },
  drives: ['output'],
  repeatable: true,
  ends: 'at-once',
  check: ({ inputs }) => ({ output: inputs.value }),
  run: ({ inputs: { value, keep }, output }) => output.set(value, { keep }),
});
