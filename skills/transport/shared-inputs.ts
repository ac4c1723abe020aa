import { z } from 'zod';
import { length } from '../../core/index.ts';

/** Where a pusher belongs. */
export const formation = {
  side: z.enum(['left', 'right']).describe('Its side, as seen from behind the box.'),
  spacing: length.positive().default('1.6 m').describe("Between the two pushers' centres."),
  reach: length.positive().default('59 cm').describe("Half of the box's length and the pusher's together."),
};
