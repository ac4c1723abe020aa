import { z } from 'zod';
import { angle, length, speed } from '../../core/index.ts';

/** A place for the cup, in cylinder coordinates about the arm's waist. */
export const cupPlace = z.strictObject({
  azimuth: angle.describe('How far to the left of straight ahead.'),
  reach: length.describe('How far out from the axis of the waist.'),
  height: length.describe('How far above what the robot stands on.'),
});

const hover = length.positive().default('10 cm').describe('How far above the place the cup comes and goes.');

/** What every skill that looks for a ring takes. */
export const ringInputs = {
  near: cupPlace.describe("Where the item's top should be: its azimuth, reach and height."),
  within: length.positive().default('8 cm').describe('It takes no ring that is further from there.'),
  diameter: length.positive().default('3 cm').describe('Of the ring, to its outer edge.'),
  colour: z.enum(['red', 'green', 'blue']).default('blue').describe('Of the ring.'),
  hover,
};

/** What every skill that takes the cup down to a place and up again takes. */
export const handling = {
  hover,
  pace: speed.positive().default('8 cm/s').describe('How fast the cup goes down and up.'),
  touchPace: speed.positive().default('1.5 cm/s').describe('How fast it covers the last of the way down.'),
};

/** Metres above a place from which the cup goes at `touchPace`. */
export const LAST_STRETCH = 0.015;
/** Seconds for the vacuum to build, or to fade. */
export const PUMP_TIME = 0.3;
