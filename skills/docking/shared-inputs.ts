import { z } from 'zod';
import { courseSchema } from '../../algorithms/estimation/course.ts';
import { angle, duration, length, speed } from '../../core/index.ts';

const controller = z
  .enum(['filtered', 'published'])
  .default('filtered')
  .describe('Ours, with a Kalman filter and sub-pixel edges, or the one in the thesis.');

const markerWidth = length.positive().default('16 cm').describe('The width of the whole marker.');

/** The inputs of every skill that looks at the marker. */
export const detectorInputs = { controller, markerWidth };

export const settle = duration.default('0.5 s').describe('How long the base takes to come to rest.');

/** How far the marker may be from where it should be before one of the robots counts as moved. */
export const mostShift = length.positive().default('3 mm').describe('Filtered: how far the marker may seem to jump.');

export const standoff = length.positive().default('62 cm').describe('How far from the marker the camera keeps.');

/** The inputs of a skill that ends on C3. */
export const matching = {
  pace: speed.positive().default('0.1 m/s').describe('Filtered: its top speed, forward or backward.'),
  standoff,
  angleTolerance: angle.positive().default('1 deg').describe('Filtered: how far askew still counts as lined up.'),
  creep: speed.positive().default('5 cm/s').describe('Published: how fast it creeps.'),
  entryWidth: z.number().positive().default(216).describe("Published: s_e, the marker's least width, in pixels."),
  centreTolerance: z.number().positive().default(5).describe('Published: du, in pixels.'),
  slopeTolerance: z.number().positive().default(0.01).describe('Published: dk.'),
};

export const marker = z
  .object({ x: z.number(), y: z.number(), heading: z.number() })
  .describe('The pose of the marker as seen from the camera.');

export const edges = z
  .array(z.object({ u: z.number(), v: z.number(), axis: z.enum(['u', 'v']), sign: z.number() }))
  .optional()
  .describe("Filtered: places on the marker's edges in the picture, for when its centre is out of view.");

/** The tracks' errors depend on their speed, so the creep that learns them and the blind drive go equally fast. */
export const creepPace = speed.positive().default('3.2 cm/s');

/** An estimate of `Course`, as one skill hands it to the next. */
export const course = courseSchema.describe("The robot's centre in the entrance's frame, and the bias of its tracks.");
