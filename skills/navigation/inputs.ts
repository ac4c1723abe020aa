import { z } from 'zod';
import { duration, length, ratio, type SkillContext, spot, zone } from '../../core/index.ts';
import { followPath } from '../motion/follow-path.ts';
import { goalInputs } from '../motion/shared-inputs.ts';

const { controller, rate, acceleration, cornering } = followPath.inputs;
const { pace, tolerance, headingTolerance, silence } = goalInputs;

/** What it hands on to `follow-path`. */
export const TRACKING = {
  ...{ pace, rate, tolerance, headingTolerance, acceleration, cornering, controller, silence },
  patience: duration.positive().default('1.5 s').describe('It is stalled if it gets no farther for this long.'),
};

export const INPUTS = {
  to: spot.describe("A place's name, or coordinates."),
  ...TRACKING,
  planner: z.enum(['a-star', 'depth-first']).default('a-star').describe('The shortest way, or the published search.'),
  radius: length.positive().optional().describe("From its centre to its farthest corner. By default, its model's."),
  margin: length.nonnegative().default('15 cm').describe('How much more room it keeps, where there is that much.'),
  avoid: z.array(zone).default([]).describe('Rectangles that it keeps out of.'),
  passage: spot.optional().describe('Where it aims first. With a heading, only if the goal is on the other side.'),
  unknown: z.enum(['blocked', 'free']).default('blocked').describe('What the unknown cells of a ROS map count as.'),
  backOff: length.nonnegative().default('30 cm').describe('How far it backs away from what it has touched.'),
  slowsTo: ratio
    .positive()
    .default('60 %')
    .describe('The share of its pace that it keeps once it has had to stop for a touch or a sighting.'),
  marksLast: duration.positive().default('20 s').describe('How long an obstacle stays marked after it was last found.'),
  waitsFor: duration.default('30 s').describe('How long it waits while something leaves it no way on.'),
  detours: z.int().min(0).default(20).describe('It fails when it is blocked more often than this.'),
  bumpers: z
    .array(z.string())
    .optional()
    .describe('The switches at its front. By default, those with "bump" in their name.'),
};

export type Context = SkillContext<typeof INPUTS, 'pose', 'base', never, 'switches' | 'laser' | 'obstacles' | 'movers'>;
