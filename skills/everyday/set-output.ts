import { z } from 'zod';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { signal } from '../../devices/specs.ts';

/**
 * The value stays after the skill has ended, until a node or a state around the step is halted or fails.
 *
 * @example { set-output: { output: lamp, value: true } }
 */
export const setOutput = defineSkill({
  name: 'set-output',
  summary: 'Sets a lamp, a relay or an analog line, which goes safe if its branch is halted or fails.',
  inputs: {
    value: signal.describe('True or false for a digital output, and a number for an analog one.'),
    keep: z.boolean().default(false).describe('Whether the value outlasts a halt or a failure of its branch.'),
  },
  drives: ['output'],
  repeatable: true,
  check: ({ inputs }) => ({ output: inputs.value }),
  run: ({ inputs: { value, keep }, output }) => output.set(value, { keep }),
});
