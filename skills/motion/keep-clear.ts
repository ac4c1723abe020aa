import { of } from 'rxjs';
import { z } from 'zod';
import { acceleration, defineFilter, duration, length, speed, type Twist } from '../../core/index.ts';

/**
 * A robot with a lidar keeps clear whether or not it lists this filter, which only holds the settings. The run applies
 * them after all other filters.
 *
 * @example filters: [{ keep-clear: { margin: 20 cm, patience: 1 min } }]
 */
export const keepClear = defineFilter({
  name: 'keep-clear',
  summary: 'Sets how a robot with a lidar slows and stops for what is in its way, as it does by default.',
  inputs: {
    margin: length.nonnegative().default('5 cm').describe('How far short of an obstacle it stops.'),
    braking: acceleration
      .positive()
      .default('1 m/s^2')
      .describe("The braking that it counts on, unless its base's `topAcceleration` is less."),
    creep: speed
      .positive()
      .default('8 cm/s')
      .describe('Its speed where the lidar is blind, and what an approach and the operator are always allowed.'),
    blindTravel: length.nonnegative().default('50 cm').describe('How far it goes where the lidar is blind.'),
    patience: duration.positive().default('10 s').describe('A skill that is blocked for this long fails.'),
    outline: z
      .strictObject({ length: length.positive(), width: length.positive() })
      .optional()
      .describe("A box about its centre that holds it and its load. By default, the robot's size."),
    lasers: z.array(z.string()).optional().describe('The lidars that it goes by: all by default, and none with `[]`.'),
  },
  limits: 'base',
  run: () => of((twist: Twist) => twist),
});
