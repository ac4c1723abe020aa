import { z } from 'zod';
import { duration, length } from '../../core/quantities.ts';

const controller = z
  .enum(['filtered', 'published'])
  .default('filtered')
  .describe('Ours, with a Kalman filter and sub-pixel edges, or the one in the thesis.');

const markerWidth = length.positive().default('16 cm').describe('The width of the whole marker.');

/** The inputs of every skill that looks at the marker. */
export const sight = { controller, markerWidth };

export const settle = duration.default('0.5 s').describe('How long the base takes to come to rest.');

/** How far the marker may be from where it should be before one of the robots counts as moved. */
export const mostShift = length.positive().default('3 mm').describe('Filtered: how far the marker may seem to jump.');

export const marker = z
  .object({ x: z.number(), y: z.number(), heading: z.number() })
  .describe('The pose of the marker as seen from the camera.');

/** An estimate of `Course`, as one skill hands it to the next. */
export const course = z
  .object({ x: z.number(), y: z.number(), heading: z.number(), veer: z.number(), overrun: z.number() })
  .describe("The robot's centre in the entrance's frame, and the bias of its tracks.");
