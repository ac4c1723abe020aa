import type { Twist } from '../../core/values/pose.ts';
import type { BaseSpec } from '../../devices/specs.ts';
import { leverOf } from '../control/motion-profile.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { limit } from '../numbers.ts';

/** Radians a second for each radian off the bearing. It is low, since a compass is noisy and may report only once a second. */
const GAIN = 1;
/** Further off the bearing than this, it turns on the spot. */
const WIDEST_ERROR = toRadians(25);
const FASTEST_TURN = toRadians(45);

/** The twist that brings a base from one compass heading onto another. Both are in degrees clockwise. */
export function holdBearing(heading: number, bearing: number, base: BaseSpec, pace = base.topSpeed / 2): Twist {
  const error = wrapAngle(toRadians(heading - bearing));
  const rate = Math.min(FASTEST_TURN, base.topSpeed / leverOf(base) / 2);
  return { forward: pace * Math.max(0, 1 - (error / WIDEST_ERROR) ** 2), turn: limit(GAIN * error, rate) };
}
