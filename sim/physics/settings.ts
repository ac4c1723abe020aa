import { z } from 'zod';
import { duration } from '../../core/values/quantities.ts';

/** Seconds. With a longer step, a fast wheel runs off its belt within one. */
const LONGEST_STEP = 0.02;

export const physicsSchema = z.strictObject({
  step: duration
    .positive()
    .refine((seconds) => seconds <= LONGEST_STEP, 'It must be at most 20 ms.')
    .default(LONGEST_STEP)
    .describe("The time between two steps of the engine. Each falls on one of the world's steps."),
});
