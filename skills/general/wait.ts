import { NEVER } from 'rxjs';
import { defineSkill, duration } from '../../core/index.ts';

/**
 * Waits on the clock of the run, simulated or real.
 *
 * @example { wait: 2 s }
 */
export const wait = defineSkill({
  name: 'wait',
  summary: 'Does nothing for a time, or until it is halted.',
  inputs: { for: duration.optional().describe('How long. Until it is halted, if left out.') },
  ends: (inputs) => inputs.for ?? 'never',
  canFail: false,
  run: () => NEVER,
});
