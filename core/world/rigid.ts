import { z } from 'zod';
import { mass } from '../values/quantities.ts';

const HIGHEST_FRICTION = 10;
const coefficient = z.number().min(0).max(HIGHEST_FRICTION);

/** What a robot or an item needs, to be moved by forces. */
export const rigid = z
  .strictObject({
    mass: mass.positive().describe('Of all of it.'),
    friction: coefficient.default(0.6).describe('The coefficient of its wheels, or else its feet, on the ground.'),
    sideFriction: coefficient
      .default(0.5)
      .describe('The coefficient of its sides. Two bodies that touch have the mean.'),
  })
  .optional()
  .describe('In a world with physics, this makes it a rigid body, which can push, be pushed, slip and tip.');

export type Rigid = NonNullable<z.output<typeof rigid>>;
