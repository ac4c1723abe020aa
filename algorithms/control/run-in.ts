import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { clamp, limit } from '../numbers.ts';
import type { Manoeuvre } from './manoeuvres.ts';
import { approachVelocity } from './motion-profile.ts';

/** Metres of travel in which an offset from the axis falls to a third. */
const CONVERGENCE = 0.12;
/** A steeper way to the axis would turn what lies on it out of a camera's view. */
const STEEPEST = toRadians(15);
/** Metres before the origin, between which it straightens up whatever its offset. */
const [STRAIGHTENS_FROM, STRAIGHT_BY] = [0.12, 0.04];
const TOLERANCE = 0.006;

/** Follows the x axis, in or out, as far as `to`. The end of the robot that points along x is its nose, or with -1 its tail. */
export const alongAxis = (to: number, end: 1 | -1): Manoeuvre => ({
  unit: 'm',
  tolerance: TOLERANCE,
  stay: 0,
  steer({ pose, along, about, lever }) {
    const gap = to - pose.x;
    const freedom = clamp((-pose.x - STRAIGHT_BY) / (STRAIGHTENS_FROM - STRAIGHT_BY), 0, 1);
    // At its goal it keeps the sense of the way in, or noise would swing it.
    const sense = gap < -TOLERANCE ? -1 : 1;
    const wanted = -sense * freedom * limit(Math.atan(pose.y / CONVERGENCE), STEEPEST);
    const off = wrapAngle(wanted - pose.heading + (end > 0 ? 0 : Math.PI));
    const forward = end * approachVelocity(gap, along) * Math.max(0, 1 - (off / (2 * STEEPEST)) ** 2);
    const error = Math.abs(gap);
    return { twist: { forward, turn: approachVelocity(off, about) }, error, toGo: error + lever * Math.abs(off) };
  },
});
