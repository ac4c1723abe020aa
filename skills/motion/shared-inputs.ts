import { acceleration, angle, angularSpeed, duration, length, speed } from '../../core/index.ts';

export const pace = speed.positive().optional().describe("Its cruising speed. Half the base's top speed if left out.");

export const rate = angularSpeed
  .positive()
  .optional()
  .describe("How fast it turns. Half the base's top rate, up to 90 deg/s, if left out.");

export const angleTolerance = angle.positive().default('0.5 deg').describe('How near the angle is near enough.');

/** What every closed-loop motion takes. */
export const controlInputs = {
  acceleration: acceleration.positive().default('1 m/s^2').describe('The most by which any wheel speeds up or slows.'),
  patience: duration.positive().default('5 s').describe('It fails if it gets no nearer to its goal for this long.'),
  silence: duration.positive().default('1 s').describe('It fails if its sensor gives no sample for this long.'),
};

/** What every motion to a place takes. */
export const goalInputs = {
  pace,
  rate,
  tolerance: length.positive().default('5 cm').describe("How near is there. Keep it well above the pose's noise."),
  headingTolerance: angle.positive().default('3 deg').describe('How near the final heading is near enough.'),
  ...controlInputs,
};
