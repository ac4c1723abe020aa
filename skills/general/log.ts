import { z } from 'zod';
import { defineSkill } from '../../core/index.ts';

/**
 * Tells the operator something.
 *
 * @example { log: Delivered to $stop }
 */
export const log = defineSkill({
  name: 'log',
  summary: 'Puts a line on the log, for the operator.',
  inputs: {
    message: z
      .unknown()
      .refine((message) => message !== undefined, 'It needs a value.')
      .describe('The text. Any other value is written as JSON.'),
  },
  ends: 'at-once',
  canFail: false,
  run: ({ inputs: { message }, log }) => log(typeof message === 'object' ? JSON.stringify(message) : String(message)),
});
