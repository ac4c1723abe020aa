import type { Pose, Twist } from '../../core/values/pose.ts';
import { directionTo, distanceBetween, ORIGIN } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';
import type { Sighting } from '../vision/dock-marker.ts';

/** What the child does about one sighting, and whether its state's condition now holds. */
export interface Decision {
  readonly twist: Twist;
  readonly done: boolean;
}

/** Turn rate for each radian of bearing, in 1/s. A frame's delay and the tracks' lag allow about twice this. */
const CENTRING_GAIN = 2;
/** It drives only while the marker is within this angle of straight ahead, in radians. */
const DRIVING_CONE = 0.25;
/** Speed for each metre still to go, in 1/s. */
const RANGING_GAIN = 1.2;
/** How near to the standoff is near enough, in metres. */
const STANDOFF_TOLERANCE = 0.02;

const bearingOf = (marker: Pose): number => directionTo(ORIGIN, marker);
const rangeTo = (marker: Pose): number => distanceBetween(ORIGIN, marker);

/** The angle by which the mother must turn clockwise for her entrance normal to run along the child's line of sight. */
export const skewOf = (marker: Pose): number => marker.heading - bearingOf(marker);

function driveAt(marker: Pose, forward: number): Twist {
  const bearing = bearingOf(marker);
  return { forward: forward * Math.max(0, 1 - Math.abs(bearing) / DRIVING_CONE), turn: CENTRING_GAIN * bearing };
}

/** Drives at the marker until C2. A fixed range is a threshold on `s_u` that falls as `|k_h|` grows. */
export function approach(marker: Pose, tuning: { pace: number; neighbourhood: number }): Decision {
  return { twist: driveAt(marker, tuning.pace), done: rangeTo(marker) < tuning.neighbourhood };
}

/** The published matching: turns in place, or creeps, until C3 holds in pixels. `offCentre` is `u_h - W/2`. */
export function matchFeatures(
  { slope, width }: Pick<Sighting, 'slope' | 'width'>,
  marker: Pose & { offCentre: number },
  tuning: { creep: number; entryWidth: number; centreTolerance: number; slopeTolerance: number },
): Decision {
  const centred = Math.abs(marker.offCentre) < tuning.centreTolerance;
  const square = Math.abs(slope) < tuning.slopeTolerance;
  const near = width >= tuning.entryWidth;
  return {
    twist: driveAt(marker, centred && square && !near ? tuning.creep : 0),
    done: centred && square && near,
  };
}

/** Keeps to the standoff, backing away if need be, until the mother's normal runs through the child. */
export function matchPose(marker: Pose, tuning: { pace: number; standoff: number; angleTolerance: number }): Decision {
  const toGo = rangeTo(marker) - tuning.standoff;
  const askew = Math.max(Math.abs(bearingOf(marker)), Math.abs(skewOf(marker)));
  return {
    twist: driveAt(marker, limit(RANGING_GAIN * toGo, tuning.pace)),
    done: Math.abs(toGo) < STANDOFF_TOLERANCE && askew < tuning.angleTolerance,
  };
}
