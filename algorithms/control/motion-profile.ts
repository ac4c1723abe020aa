import type { Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';

/** Seconds. No real base answers sooner, whatever its model says. */
const LEAST_LAG = 0.1;
/** Braking is planned with this share of the acceleration. The rest is kept for steering and for catching up. */
const BRAKING_SHARE = 0.5;

/** What bounds one axis of a motion: metres along the floor, or radians about the centre. */
export interface AxisLimits {
  readonly top: number;
  readonly acceleration: number;
  /** Speed for each unit still to go, near the goal. */
  readonly gain: number;
}

/** The gain that damps a loop with this wheel lag and sample period at a ratio of 0.87, so that it hardly overshoots. */
export const gainFor = (lag: number, period: number): number => 1 / (3 * (Math.max(lag, LEAST_LAG) + period));

/**
 * The velocity at which to close a gap. Far out it is the top speed, then it falls at a steady rate, and at the end
 * it is `gain * gap`. One curve joins the last two, so that braking has no step in it.
 *
 * @example
 * approachVelocity(0.001, { top: 0.3, acceleration: 1, gain: 2 }); // about 0.002
 */
export function approachVelocity(gap: number, { top, acceleration, gain }: AxisLimits): number {
  const braking = BRAKING_SHARE * acceleration;
  const knee = braking / gain;
  return Math.sign(gap) * Math.min(top, Math.sqrt(2 * braking * Math.abs(gap) + knee ** 2) - knee);
}

/** Metres that a wheel rolls for each radian that the base turns on the spot. */
export const leverOf = ({ wheels, track }: BaseSpec): number => (wheels === 'differential' ? track / 2 : track);

/** The speed of the fastest wheel. */
export const wheelSpeed = ({ forward = 0, sideways = 0, turn = 0 }: Twist, lever: number): number =>
  Math.abs(forward) + Math.abs(sideways) + lever * Math.abs(turn);

/** The twist that is `share` of the way from one to another. */
function blend(from: Twist, to: Twist, share: number): Required<Twist> {
  const part = (axis: keyof Twist): number => (from[axis] ?? 0) * (1 - share) + (to[axis] ?? 0) * share;
  return { forward: part('forward'), sideways: part('sideways'), turn: part('turn') };
}

/** The same curve, at another speed. */
export const scaled = (twist: Twist, factor: number): Required<Twist> => blend({}, twist, factor);

/** As near to `to` as a base gets from `from`, if no wheel's speed may change by more than `most`. */
export function slew(from: Required<Twist>, to: Required<Twist>, most: number, lever: number): Required<Twist> {
  const change = wheelSpeed(
    { forward: to.forward - from.forward, sideways: to.sideways - from.sideways, turn: to.turn - from.turn },
    lever,
  );
  return change <= most ? to : blend(from, to, most / change);
}
