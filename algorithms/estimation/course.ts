import { z } from 'zod';
import type { Pose } from '../../core/values/pose.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { advance, compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import type { Travel } from './commanded-travel.ts';

/**
 * A robot's centre in the frame of an entrance, and how its tracks err. `x` runs along the way in, so it is negative
 * outside, and `y` is to the left of the centre line.
 */
export interface Course extends Pose {
  /** The turn to the right, in radians a metre, that it must be told in order to go straight. */
  readonly veer: number;
  /** By what fraction it goes farther than it is told. */
  readonly overrun: number;
  /** By what fraction it turns more than it is told. */
  readonly oversteer?: number | undefined;
}

/** For a skill or a machine that takes one as an input. */
export const courseSchema = z.object({
  x: z.number(),
  y: z.number(),
  heading: z.number(),
  veer: z.number(),
  overrun: z.number(),
  oversteer: z.number().optional(),
}) satisfies z.ZodType<Course>;

/** Dead reckoning: where a commanded travel takes a robot. */
export function integrateTravel(course: Course, { forward, turn }: Omit<Travel, 'seconds'>): Pose {
  const { veer, overrun, oversteer = 0 } = course;
  return advance(course, { forward: forward * (1 + overrun), turn: (turn + veer * forward) * (1 + oversteer) }, 1);
}

/** Where a marker's pose puts the robot's centre, if its camera is mounted straight. */
export function courseFrom(marker: Pose, { at, facing }: Pick<CameraSpec, 'at' | 'facing'>): Course {
  const fromCentre = compose({ x: at.x, y: at.y, heading: facing }, marker);
  return { ...relativeTo(fromCentre, ORIGIN), veer: 0, overrun: 0 };
}
