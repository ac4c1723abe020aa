import { defineSkill } from '../../core/define-skill.ts';
import { signal } from '../../core/specs/signals.ts';

/**
 * Sets an output, which stays so after the skill has ended.
 *
 * @example { set-output: { output: lamp, value: true } }
 */
export const setOutput = defineSkill({
  name: 'set-output',
  summary: 'Sets a lamp, a relay or an analog line, which keeps the value afterwards.',
  inputs: {
    value: signal.describe('True or false for a digital output, and a number for an analog one.'),
  },
  drives: ['output'],
  run: ({ inputs, output }) => output.set(inputs.value),
});
