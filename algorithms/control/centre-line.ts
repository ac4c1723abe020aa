import type { Twist } from '../../core/values/pose.ts';
import type { Course } from '../estimation/course.ts';
import { limit } from '../numbers.ts';

/** It aims at the point of the line that lies this far on, in metres. */
const LOOK_AHEAD = 0.04;
/** The steepest angle at which it joins the line, in radians: a marker on the line stays whole in the picture. */
const STEEPEST = 0.17;
/** It takes up a new heading over this many seconds, which is well above a camera's delay. */
const TURN_TIME = 0.7;

/**
 * Steers onto an entrance's centre line and along it, forward or backward, and cancels the tracks' veer.
 *
 * @example
 * base.drive(followCentreLine(course, 0.02));
 */
export function followCentreLine({ y, heading, veer }: Course, forward: number): Required<Omit<Twist, 'sideways'>> {
  const wanted = -Math.sign(forward) * limit(y / LOOK_AHEAD, STEEPEST);
  return { forward, turn: (wanted - heading) / TURN_TIME - veer * forward };
}
