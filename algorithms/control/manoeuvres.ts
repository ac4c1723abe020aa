import type { Spot } from '../../core/kernel/robot.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { bearingTo, directionTo, distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';
import { type AxisLimits, approachVelocity } from './motion-profile.ts';

/** Two wheels turn on the spot until the goal is within this angle of straight ahead. */
const AHEAD = toRadians(25);

/** A straight drive does not end while it is this far off its heading, as when one wheel has stood before the other. */
const HELD = toRadians(0.5);

export interface ControlState {
  /** Headings are not wrapped here: they count whole turns. */
  readonly pose: Pose;
  /** The pose at which the whole motion began. */
  readonly start: Pose;
  readonly base: BaseSpec;
  /** The last command, and the seconds since it was given. */
  readonly twist: Required<Twist>;
  readonly seconds: number;
  readonly along: AxisLimits;
  readonly about: AxisLimits;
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
  steer(state: ControlState): Steering;
}

/** Covers a signed distance along the first heading, and holds that heading. */
export const straight = (distance: number, tolerance: number): Manoeuvre => ({
  unit: 'm',
  tolerance,
  stay: 0,
  steer({ pose, start, base, along, about, lever, isOmnidirectional }) {
    const { x, y, heading } = relativeTo(start, pose);
    const gap = distance - x;
    const sideways = isOmnidirectional ? approachVelocity(-y, along) : 0;
    const twist = { forward: approachVelocity(gap, along), sideways, turn: approachVelocity(-heading, about) };
    const held = Math.max(HELD, Math.max(tolerance / 4, base.resolution ?? 0) / lever);
    const error = Math.max(Math.abs(gap), (tolerance * Math.abs(heading)) / held);
    return { twist, error, toGo: Math.abs(gap) + lever * Math.abs(heading) };
  },
});

const pivot = (gapOf: (state: ControlState) => number, tolerance: number, stay: number): Manoeuvre => ({
  unit: 'rad',
  tolerance,
  stay,
  steer(state) {
    const gap = gapOf(state);
    const error = Math.abs(gap);
    return { twist: { turn: approachVelocity(gap, state.about) }, error, toGo: error * state.lever };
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
  steer: (state) => towards(goal, 0, state),
});

/** Metres from its goal within which `pullUpAt` goes straight. */
const RUN_IN = 0.03;

/** Drives to a point, and stops abreast of it. Unlike `reach`, it never turns round for a near miss. */
export const pullUpAt = (goal: Point, tolerance: number): Manoeuvre => ({
  unit: 'm',
  tolerance,
  stay: 0,
  steer(state) {
    if (distanceBetween(state.pose, goal) > RUN_IN) return towards(goal, 0, state);
    const gap = relativeTo(state.pose, goal).x;
    return { twist: { forward: approachVelocity(gap, state.along) }, error: Math.abs(gap), toGo: Math.abs(gap) };
  },
});

/** Drives to within `tolerance` of a point, no faster than lets it take the corner to the next. */
const pass = (goal: Point, next: Point, tolerance: number): Manoeuvre => ({
  unit: 'm',
  tolerance,
  steer(state) {
    const corner = Math.abs(wrapAngle(directionTo(goal, next) - directionTo(state.pose, goal)));
    // Braking straight on for this far leaves it within the tolerance of the next leg.
    const runOut = corner < Math.PI / 2 ? Math.min(distanceBetween(goal, next), tolerance / Math.sin(corner)) : 0;
    return towards(goal, runOut, state);
  },
});

function towards(goal: Point, runOut: number, state: ControlState): Steering {
  const { pose, start, along, about, lever, isOmnidirectional, isSettling } = state;
  const { x: ahead, y: left } = relativeTo(pose, goal);
  const error = Math.hypot(ahead, left);
  const bearing = Math.atan2(left, ahead);
  const pace = approachVelocity(error + runOut, along);
  if (isOmnidirectional) {
    const turn = approachVelocity(wrapAngle(start.heading - pose.heading), about);
    return {
      twist: { forward: pace * Math.cos(bearing), sideways: pace * Math.sin(bearing), turn },
      error,
      toGo: error,
    };
  }
  // This near, the bearing is mostly noise.
  if (isSettling || error === 0) return { twist: { forward: approachVelocity(ahead, along) }, error, toGo: error };
  const forward = pace * Math.max(0, 1 - (bearing / AHEAD) ** 2);
  // The second term is the rate at which driving on swings the bearing.
  const turn = approachVelocity(bearing, about) + (forward * Math.sin(bearing)) / error;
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

/** Where the centre is held, off straight ahead. Short of a right angle, a pan camera still sees it, and the circle widens. */
const HELD_AT = toRadians(60);
/** It turns on the spot until the centre is within this angle of there. */
const SLACK = toRadians(20);

/** Reverses round `centre`, which it keeps at one bearing, until it stands in line with `centre` and `goal`. */
export function circleBackward(centre: Point, goal: Point, tolerance: number): Manoeuvre {
  let side: number | undefined;
  return {
    unit: 'm',
    tolerance,
    stay: 0,
    steer({ pose, along, about, lever }) {
      const radius = distanceBetween(centre, pose);
      const clockwise = wrapAngle(directionTo(centre, pose) - directionTo(centre, goal));
      side ??= clockwise < 0 ? -1 : 1;
      const error = Math.max(0, side * clockwise) * radius;
      const bearing = bearingTo(pose, centre);
      const off = wrapAngle(bearing - side * HELD_AT);
      const forward = -approachVelocity(error, along) * Math.max(0, 1 - (off / SLACK) ** 2);
      // The second term is the rate at which driving on swings the bearing.
      const turn = approachVelocity(off, about) + (forward * Math.sin(bearing)) / radius;
      return { twist: { forward, turn }, error, toGo: error + lever * Math.abs(off) };
    },
  };
}
