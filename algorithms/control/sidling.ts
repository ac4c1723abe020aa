import type { Pose, Twist } from '../../core/values/pose.ts';
import { directionTo, distanceBetween, ORIGIN } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';
import { skewOf } from './docking-laws.ts';

/** Radians off the camera's axis at which the marker is still whole in the picture. */
const WIDEST_BEARING = 0.25;
/** Radians toward the marker for each metre beyond the standoff. */
const CLOSING_GAIN = 3;
/** Turn rate for each radian of bearing, and speed for each metre still to go, in 1/s. */
const STEERING_GAIN = 2;
const BRAKING_GAIN = 1.2;
/** Metres a second, so that it does arrive. */
const LEAST_PACE = 0.01;
/** The angle to the entrance normal at which it reverses toward it, in radians. */
const REVERSING_ANGLE = 0.5;

/** 1 for a child on the left of the centre line, which pans its camera to the left, and -1 on the right. */
export type Side = 1 | -1;

/** The turn that keeps the marker at a bearing. */
export const holdBearing = (marker: Pose, wanted = 0): number => STEERING_GAIN * (directionTo(ORIGIN, marker) - wanted);

/**
 * Drives across the front of an entrance, with the camera panned 90 deg toward it. It steers for `k_h` = 0, which is
 * parallel to the entrance, as far as that keeps the marker in the picture and the camera at the standoff.
 */
export function sidle(marker: Pose, side: Side, toGo: number, tuning: { pace: number; standoff: number }): Twist {
  const range = distanceBetween(ORIGIN, marker);
  const inward = limit(Math.min(side * skewOf(marker), CLOSING_GAIN * (range - tuning.standoff)), WIDEST_BEARING);
  const forward = Math.max(LEAST_PACE, Math.min(tuning.pace, BRAKING_GAIN * toGo));
  return { forward, turn: (side * forward) / range + holdBearing(marker, -side * inward) };
}

/** For a child that faces the marker from off the normal: how far to turn, and then to reverse, to be on it. */
export function reverseToNormal(marker: Pose): { turn: number; distance: number } {
  const skew = skewOf(marker);
  const offset = distanceBetween(ORIGIN, marker) * Math.abs(Math.sin(skew));
  return { turn: skew + Math.sign(skew) * REVERSING_ANGLE, distance: offset / Math.sin(REVERSING_ANGLE) };
}
