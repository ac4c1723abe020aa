import { clamp, limit } from '../numbers.ts';

/** What a local planner wants of the robot that tracks a path, as it changes. */
export interface Avoidance {
  /** Metres to the left of the path: its lane. */
  readonly offset: number;
  readonly speed: number;
}

/** Metres across its path for each metre along it: the steepest that a robot changes lanes. */
const STEEPEST = 0.6;
/** Metres before a stop by which it is back on its path. */
const REJOIN = 0.7;
/** Seconds, at its pace, in which it closes on its lane. */
const EASING = 0.9;
/** Radians by which it aims off its heading, and the radians a second at which that turns it. More would slow it. */
const LEAD = 0.22;
export const SWERVE_RATE = 0.7;
/** Metres. Nearer to its path than this, it is on it. */
const ON_PATH = 0.06;

/** The heading, from the path's, that leads to a lane, `toStop` metres before the robot must stop on the path. */
export function headingToLane(offset: number, crossTrack: number, toStop: number, pace: number): number {
  const lane = limit(offset, Math.max(toStop - REJOIN, 0) * STEEPEST);
  return Math.atan(limit((lane - crossTrack) / (EASING * pace), STEEPEST));
}

/** The heading to aim at, from the path's. Nothing for a robot that is on its path and stays there. */
export function swerveHeading(
  offset: number,
  { crossTrack, headingError }: { readonly crossTrack: number; readonly headingError: number },
  toStop: number,
  pace: number,
): number | undefined {
  if (offset === 0 && Math.abs(crossTrack) < ON_PATH) return undefined;
  const wanted = headingToLane(offset, crossTrack, toStop, pace);
  return limit(clamp(wanted, headingError - LEAD, headingError + LEAD), Math.atan(STEEPEST));
}
