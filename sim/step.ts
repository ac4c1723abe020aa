import { duration } from '../core/values/quantities.ts';

/** Seconds. Models state the noise of a step of this length. */
export const USUAL_STEP = 0.01;
const FINEST_STEP = 0.001;
/** Seconds. Times that differ by less are one time, written two ways. */
export const ROUNDING = 1e-7;

export const step = duration
  .refine((seconds) => seconds >= FINEST_STEP && seconds <= USUAL_STEP, 'It must be from 1 ms to 10 ms.')
  .default(USUAL_STEP);

/** What noise that is drawn each step must be multiplied by, to add up to the same however fine the step is. */
export const noiseScale = (seconds: number): number => Math.sqrt(USUAL_STEP / seconds);
