import { z } from 'zod';
import { duration } from '../../core/quantities.ts';

/** Seconds. With a longer step, wheels sink into the ground and contacts chatter. */
const LONGEST_STEP = 0.05;

export const physicsSchema = z.strictObject({
  step: duration
    .positive()
    .refine((seconds) => seconds <= LONGEST_STEP, 'It must be at most 50 ms.')
    .default(0.02)
    .describe("The time between two steps of the engine. Each falls on one of the world's steps."),
});
