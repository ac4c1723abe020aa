import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { bearingTo, directionTo, distanceBetween, type Point } from '../geometry/pose.ts';
import type { Manoeuvre } from './manoeuvres.ts';
import { closingSpeed } from './motion-profile.ts';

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
      const forward = -closingSpeed(error, along) * Math.max(0, 1 - (off / SLACK) ** 2);
      // The second term is the rate at which driving on swings the bearing.
      const turn = closingSpeed(off, about) + (forward * Math.sin(bearing)) / radius;
      return { twist: { forward, turn }, error, toGo: error + lever * Math.abs(off) };
    },
  };
}
