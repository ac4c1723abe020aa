import { limit } from '../numbers.ts';

/** What a local planner wants of the robot that tracks a path, as it changes. */
export interface Avoidance {
  /** Metres to the left of the path: its lane. */
  readonly offset: number;
  /** The most that it may do. */
  readonly speed: number;
  /** The fastest that it turns to change lanes. Nothing while it is on its path and stays there. */
  readonly turnRate: number | undefined;
}

/** Metres across its path for each metre along it: the steepest that a robot changes lanes. */
const STEEPEST = 0.5;
/** Metres before a stop by which it is back on its path. */
const REJOIN = 1;
/** Seconds, at its pace, in which it closes on its lane. */
const EASING = 1.3;

/** The heading, from the path's, that leads to a lane, `toStop` metres before the robot must stop on the path. */
export function headingToLane(offset: number, crossTrack: number, toStop: number, pace: number): number {
  const lane = limit(offset, Math.max(toStop - REJOIN, 0) * STEEPEST);
  return Math.atan(limit((lane - crossTrack) / (EASING * pace), STEEPEST));
}
