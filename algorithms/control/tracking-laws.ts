import { wrapAngle } from '../geometry/angles.ts';
import { type Path, pointAt } from '../geometry/path.ts';
import { limit } from '../numbers.ts';
import type { Situation } from './manoeuvres.ts';
import { closingSpeed } from './motion-profile.ts';
import { EASING } from './path-speed.ts';

/** How a robot stands to its path. Both errors are positive to the left. */
export interface Deviation {
  readonly along: number;
  readonly crossTrack: number;
  readonly headingError: number;
}

/** Gives the twist for a robot that would like to go at `speed`. It may remember earlier samples. */
export type TrackingLaw = (
  deviation: Deviation,
  speed: number,
  situation: Situation,
) => { forward: number; turn: number };

/** Metres. However slowly it goes, it averages the curvature over this much each way. */
const SHORTEST_SMOOTHING = 0.01;
/** Metres. However slowly it goes, it aims this far along the path. */
const NEAREST_AIM = 0.2;
/** Radians. It stands and turns while it faces this far from its aim. */
const ASKEW = 0.7;

/** Turns as the path just ahead does, and corrects by aiming at the path. */
export const feedForward =
  (path: Path): TrackingLaw =>
  ({ along, crossTrack, headingError }, speed, { base, about, seconds }) => {
    const ahead = along + speed * (base.lag + seconds / 2);
    const reach = Math.max((speed * EASING) / 2, SHORTEST_SMOOTHING);
    const [from, to] = [pointAt(path, ahead - reach), pointAt(path, ahead + reach)];
    const curvature = to.along > from.along ? wrapAngle(to.heading - from.heading) / (to.along - from.along) : 0;
    // With the heading's gain at twice `about.gain`, this aim damps the approach critically.
    const aim = Math.max((2 * speed) / about.gain, NEAREST_AIM);
    const bearing = wrapAngle(-Math.atan(crossTrack / aim) - headingError);
    const forward = speed * Math.max(0, 1 - (bearing / ASKEW) ** 4);
    return { forward, turn: forward * curvature + closingSpeed(bearing, { ...about, gain: 2 * about.gain }) };
  };

/** Metres of error to a radian. The source's 3 has no units: read here as millimetres to a degree. */
const HEADING_WEIGHT = (0.003 * 180) / Math.PI;
/** The source gives no gains. These are in radians a second for each metre of error, and in seconds. */
const PID = { gain: 14, integralTime: 1.5, derivativeTime: 0.2 };

/** The published law: an incremental PID on `crossTrack + k * headingError`, which knows nothing of the curvature. */
export function incrementalPid(): TrackingLaw {
  let turn = 0;
  let last: { error: number; slope: number } | undefined;
  return ({ crossTrack, headingError }, speed, { about, seconds }) => {
    const error = crossTrack + HEADING_WEIGHT * headingError;
    const change = error - (last?.error ?? 0);
    const slope = last && seconds > 0 ? change / seconds : 0;
    const increment = change + (error * seconds) / PID.integralTime + PID.derivativeTime * (slope - (last?.slope ?? 0));
    last = { error, slope };
    turn -= PID.gain * increment;
    return { forward: speed, turn: limit(turn, about.top) };
  };
}
