import type { Pose, Twist } from '../../core/values/pose.ts';
import type { Course } from '../estimation/course.ts';
import { directionTo, distanceBetween, ORIGIN } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';
import type { MarkerDetection } from '../vision/dock-marker.ts';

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

/** Drives toward the marker or away from it, and keeps it straight ahead. */
export function driveAt(marker: Pose, forward: number): Twist {
  const bearing = bearingOf(marker);
  return { forward: forward * Math.max(0, 1 - Math.abs(bearing) / DRIVING_CONE), turn: CENTRING_GAIN * bearing };
}

/** Drives at the marker until C2. A fixed range is a threshold on `s_u` that falls as `|k_h|` grows. */
export function approach(marker: Pose, tuning: { pace: number; neighbourhood: number }): Decision {
  return { twist: driveAt(marker, tuning.pace), done: rangeTo(marker) < tuning.neighbourhood };
}

/** The published matching: turns in place, or creeps, until C3 holds in pixels. `offCentre` is `u_h - W/2`. */
export function matchFeatures(
  { slope, width }: Pick<MarkerDetection, 'slope' | 'width'>,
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

/** It aims at the point of the line that lies this far on, in metres. */
const LOOK_AHEAD = 0.11;
/** The steepest angle at which it joins the line, in radians: a marker on the line stays whole in the image. */
const STEEPEST = 0.14;
/** It takes up a new heading over this many seconds, which is well above a camera's delay. */
const TURN_TIME = 1.1;
/** The most by which a track's speed differs from the mean of both, as a share of that. */
const SHARPEST_BEND = 0.35;

/**
 * Steers onto an entrance's centre line and along it, forward or backward, and cancels the tracks' veer. The
 * slower track keeps to `pace`, so that steering cannot drop it into its motor's dead band.
 *
 * @example
 * base.drive(followCentreLine(course, 0.03, base.spec));
 */
export function followCentreLine(
  { y, heading, veer }: Course,
  pace: number,
  { track }: { track: number },
): Required<Omit<Twist, 'sideways'>> {
  const wanted = -Math.sign(pace) * limit(y / LOOK_AHEAD, STEEPEST);
  const curvature = (wanted - heading) / (TURN_TIME * pace) - veer;
  const bend = limit((curvature * track) / 2, SHARPEST_BEND);
  const forward = pace / (1 - Math.abs(bend));
  return { forward, turn: (2 * bend * forward) / track };
}

/** Radians off the camera's axis at which the marker is still whole in the image. */
const WIDEST_BEARING = 0.25;
/** Radians toward the marker for each metre beyond the standoff. */
const CLOSING_GAIN = 3;
/** Turn rate for each radian of bearing, and speed for each metre still to go, in 1/s. */
const STEERING_GAIN = 2;
const BRAKING_GAIN = 1.2;
/** Metres a second, so that it does arrive. */
const LEAST_SPEED = 0.01;
/** The angle to the entrance normal at which it reverses toward it, in radians. */
const REVERSING_ANGLE = 0.5;

/** 1 for a child on the left of the centre line, which pans its camera to the left, and -1 on the right. */
export type Side = 1 | -1;

/** The turn that keeps the marker at a bearing. */
export const trackBearing = (marker: Pose, wanted = 0): number =>
  STEERING_GAIN * (directionTo(ORIGIN, marker) - wanted);

/**
 * Drives across the front of an entrance, with the camera panned 90 deg toward it. It steers for `k_h` = 0, which is
 * parallel to the entrance, as far as that keeps the marker in the image and the camera at the standoff.
 */
export function sidle(marker: Pose, side: Side, toGo: number, tuning: { pace: number; standoff: number }): Twist {
  const range = distanceBetween(ORIGIN, marker);
  const inward = limit(Math.min(side * skewOf(marker), CLOSING_GAIN * (range - tuning.standoff)), WIDEST_BEARING);
  const forward = Math.max(LEAST_SPEED, Math.min(tuning.pace, BRAKING_GAIN * toGo));
  return { forward, turn: (side * forward) / range + trackBearing(marker, -side * inward) };
}

/** For a child that faces the marker from off the normal: how far to turn, and then to reverse, to be on it. */
export function reverseToNormal(marker: Pose): { turn: number; distance: number } {
  const skew = skewOf(marker);
  const offset = distanceBetween(ORIGIN, marker) * Math.abs(Math.sin(skew));
  return { turn: skew + Math.sign(skew) * REVERSING_ANGLE, distance: offset / Math.sin(REVERSING_ANGLE) };
}
