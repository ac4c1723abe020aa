import type { Manoeuvre } from '../../algorithms/control/manoeuvres.ts';
import { approachVelocity } from '../../algorithms/control/motion-profile.ts';
import { type Point, relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineSkill, length, resolveSpot, spot } from '../../core/index.ts';
import { controlInputs, pace, rate } from './shared-inputs.ts';
import { steer } from './steer.ts';

/** Radians. It turns on the spot until the place is this near to straight ahead. */
const AHEAD = 0.15;

const bringUp = (goal: Point, reach: number, tolerance: number): Manoeuvre => ({
  unit: 'm',
  tolerance,
  stay: 0,
  steer({ pose, along, about, lever }) {
    const { x, y } = relativeTo(pose, goal);
    const [gap, bearing] = [Math.hypot(x, y) - reach, Math.atan2(y, x)];
    const forward = approachVelocity(gap, along) * Math.max(0, 1 - (bearing / AHEAD) ** 2);
    return {
      twist: { forward, turn: approachVelocity(bearing, about) },
      error: Math.hypot(x - reach, y),
      toGo: Math.abs(gap) + lever * Math.abs(bearing),
    };
  },
});

/**
 * It brings a tool to a thing, or backs away from one that is nearer than `reach`.
 *
 * @example { drive-up-to: { to: shelf, reach: 40 cm } }
 */
export const driveUpTo = defineSkill({
  name: 'drive-up-to',
  summary: 'Faces a place, and drives straight until it is a given distance ahead.',
  inputs: {
    to: spot.describe("A place's name, or coordinates."),
    reach: length.positive().describe("How far ahead of the robot's centre the place is to end up."),
    tolerance: length.positive().default('2 cm').describe("How near is there. Keep it well above the pose's noise."),
    pace,
    rate,
    ...controlInputs,
  },
  reads: ['pose'],
  mayRead: ['movers'],
  drives: ['base'],
  run(context) {
    const { to, reach, tolerance } = context.inputs;
    return steer(context, 'pose', [bringUp(resolveSpot(to, context.place), reach, tolerance)]);
  },
});
