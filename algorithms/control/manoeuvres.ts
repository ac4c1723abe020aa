import type { Spot } from '../../core/kernel/robot.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { directionTo, distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';
import { type Axis, closingSpeed } from './motion-profile.ts';

/** Two wheels turn on the spot until the goal is within this angle of straight ahead. */
const AHEAD = toRadians(25);

export interface Situation {
  /** Headings are not wrapped here: they count whole turns. */
  readonly pose: Pose;
  /** The pose at which the whole motion began. */
  readonly start: Pose;
  readonly base: BaseSpec;
  /** The last command, and the seconds since it was given. */
  readonly twist: Required<Twist>;
  readonly seconds: number;
  readonly along: Axis;
  readonly about: Axis;
  /** Metres of wheel travel to a radian. */
  readonly lever: number;
  readonly isOmnidirectional: boolean;
  /** It has arrived, and is coming to rest. */
  readonly isSettling: boolean;
}

export interface Steering {
  readonly twist: Twist;
  /** How far off the goal is, in the unit of the tolerance. */
  readonly error: number;
  /** Metres of wheel travel that are left. While this falls, the robot makes progress. */
  readonly toGo: number;
}

/** One stretch of a motion, as a law from where the robot is to how it should move. */
export interface Manoeuvre {
  readonly unit: 'm' | 'rad';
  readonly tolerance: number;
  /** Seconds to stay once it has come to rest. With none, it hands on as soon as it is within the tolerance. */
  readonly stay?: number;
  /** How far along its path it has come, if it has one. */
  readonly progress?: { reached: number };
  steer(situation: Situation): Steering;
}

/** Covers a signed distance along the first heading, and holds that heading. */
export const straight = (distance: number, tolerance: number): Manoeuvre => ({
  unit: 'm',
  tolerance,
  stay: 0,
  steer({ pose, start, along, about, isOmnidirectional }) {
    const { x, y, heading } = relativeTo(start, pose);
    const gap = distance - x;
    const sideways = isOmnidirectional ? closingSpeed(-y, along) : 0;
    const twist = { forward: closingSpeed(gap, along), sideways, turn: closingSpeed(-heading, about) };
    return { twist, error: Math.abs(gap), toGo: Math.abs(gap) };
  },
});

const pivot = (gapOf: (situation: Situation) => number, tolerance: number, stay: number): Manoeuvre => ({
  unit: 'rad',
  tolerance,
  stay,
  steer(situation) {
    const gap = gapOf(situation);
    const error = Math.abs(gap);
    return { twist: { turn: closingSpeed(gap, situation.about) }, error, toGo: error * situation.lever };
  },
});

/** Turns on the spot to a signed angle from the first heading, however many turns that is. */
export const turnBy = (angle: number, tolerance: number, stay = 0): Manoeuvre =>
  pivot(({ pose, start }) => start.heading + angle - pose.heading, tolerance, stay);

/** Turns on the spot to a heading, the short way round. */
export const face = (heading: number, tolerance: number): Manoeuvre =>
  pivot(({ pose }) => wrapAngle(heading - pose.heading), tolerance, 0);

/** Drives straight to a point, and stops there. */
export const reach = (goal: Point, tolerance: number): Manoeuvre => ({
  unit: 'm',
  tolerance,
  stay: 0,
  steer: (situation) => towards(goal, 0, situation),
});

/** Drives to within `tolerance` of a point, no faster than lets it take the corner to the next. */
export const pass = (goal: Point, next: Point, tolerance: number): Manoeuvre => ({
  unit: 'm',
  tolerance,
  steer(situation) {
    const corner = Math.abs(wrapAngle(directionTo(goal, next) - directionTo(situation.pose, goal)));
    // Braking straight on for this far leaves it within the tolerance of the next leg.
    const runOut = corner < Math.PI / 2 ? Math.min(distanceBetween(goal, next), tolerance / Math.sin(corner)) : 0;
    return towards(goal, runOut, situation);
  },
});

function towards(goal: Point, runOut: number, situation: Situation): Steering {
  const { pose, start, along, about, lever, isOmnidirectional, isSettling } = situation;
  const { x: ahead, y: left } = relativeTo(pose, goal);
  const error = Math.hypot(ahead, left);
  const bearing = Math.atan2(left, ahead);
  const pace = closingSpeed(error + runOut, along);
  if (isOmnidirectional) {
    const turn = closingSpeed(wrapAngle(start.heading - pose.heading), about);
    return {
      twist: { forward: pace * Math.cos(bearing), sideways: pace * Math.sin(bearing), turn },
      error,
      toGo: error,
    };
  }
  // This near, the bearing is mostly noise.
  if (isSettling || error === 0) return { twist: { forward: closingSpeed(ahead, along) }, error, toGo: error };
  const forward = pace * Math.max(0, 1 - (bearing / AHEAD) ** 2);
  // The second term is the rate at which driving on swings the bearing.
  const turn = closingSpeed(bearing, about) + (forward * Math.sin(bearing)) / error;
  return { twist: { forward, turn }, error, toGo: error + lever * Math.max(0, Math.abs(bearing) - AHEAD) };
}

interface Tolerances {
  readonly tolerance: number;
  readonly headingTolerance: number;
  readonly passWithin?: number;
}

/** Passes each spot but the last, stops at that one, and takes its heading if it has one. */
export function route(spots: readonly Spot[], tolerances: Tolerances): Manoeuvre[] {
  const { tolerance, headingTolerance, passWithin = tolerance } = tolerances;
  return spots.flatMap((spot, index) => {
    const next = spots[index + 1];
    if (next) return [pass(spot, next, passWithin)];
    return [reach(spot, tolerance), ...(spot.heading === undefined ? [] : [face(spot.heading, headingTolerance)])];
  });
}
