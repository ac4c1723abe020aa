import type { Pose } from '../../core/values/pose.ts';
import type { BaseSpec, CameraSpec } from '../../devices/specs.ts';
import { compose, ORIGIN, relativeTo } from '../geometry/pose.ts';
import type { MarkerPose } from '../vision/marker-geometry.ts';
import type { Travel } from './commanded-travel.ts';
import { type Course, reckon } from './course.ts';
import { type Belief, believe, correct, predict } from './kalman.ts';

/** A course, with the angle by which the camera looks farther to the left than it should. */
export type CourseBelief = Belief<keyof Course | 'cameraYaw'>;

/** What the filter knows of the robot beforehand. */
export interface CourseModel {
  readonly camera: Lens & Pick<CameraSpec, 'focalLength' | 'yawError'>;
  readonly base: Pick<BaseSpec, 'track' | 'gainError' | 'noise' | 'lag'>;
  readonly markerWidth: number;
  /** The standard deviation of an edge in the picture, in pixels. */
  readonly edgeError: number;
}

type Lens = Pick<CameraSpec, 'at' | 'facing'>;

/** A model that leaves its errors out is still not taken to be perfect. In the units of the specs. */
const LEAST = { yawError: 0.01, gainError: 0.003, noise: 0.03 };
/** A base's `noise` is that of its mean speed over this many seconds. */
const NOISE_PERIOD = 0.01;
/** The standard deviation of an even spread between -1 and 1. */
const EVEN_SPREAD = 1 / Math.sqrt(3);
/** Metres or radians: so wide that the first sighting settles the pose. */
const UNKNOWN = 0.1;

/** Where a marker's pose puts the robot's centre, if its camera is mounted straight. */
export function courseFrom(marker: Pose, { at, facing }: Lens): Course {
  const fromCentre = compose({ x: at.x, y: at.y, heading: facing }, marker);
  return { ...relativeTo(fromCentre, ORIGIN), veer: 0, overrun: 0 };
}

/**
 * Starts a Kalman filter that learns the camera's yaw and the tracks' bias while the robot drives toward a marker that
 * holds still. The yaw shows as a sideways drift, and the bias as a steady turn.
 *
 * @example
 * let belief = startCourse(marker, model);
 * belief = sightCourse(moveCourse(belief, travel, model), nextMarker, model);
 */
export function startCourse(marker: MarkerPose, model: CourseModel): CourseBelief {
  const cameraYaw = EVEN_SPREAD * Math.max(model.camera.yawError, LEAST.yawError);
  const gain = EVEN_SPREAD * Math.max(model.base.gainError, LEAST.gainError);
  const gains = { veer: (Math.SQRT2 * gain) / model.base.track, overrun: gain / Math.SQRT2 };
  const sigmas = { x: UNKNOWN, y: UNKNOWN, heading: UNKNOWN, cameraYaw, ...gains };
  return sightCourse(believe({ ...courseFrom(marker, model.camera), cameraYaw: 0 }, sigmas), marker, model);
}

export function moveCourse(
  belief: CourseBelief,
  travel: Travel,
  { base: { track, noise } }: CourseModel,
): CourseBelief {
  if (travel.seconds <= 0) return belief;
  const slip = Math.max(noise, LEAST.noise) * Math.sqrt(NOISE_PERIOD / travel.seconds);
  const sigmaOf = (side: number): number => slip * Math.abs(travel.forward + (side * travel.turn * track) / 2);
  return predict(
    belief,
    (state, { left, right }) =>
      reckon(state, { forward: travel.forward + (left + right) / 2, turn: travel.turn + (right - left) / track }),
    { left: sigmaOf(-1), right: sigmaOf(1) },
  );
}

export function sightCourse(belief: CourseBelief, marker: MarkerPose, model: CourseModel): CourseBelief {
  const { camera, markerWidth, edgeError } = model;
  const measured = polar(marker);
  const columns = (camera.focalLength * markerWidth) / measured.range;
  // A line fitted to n points has a slope good to sqrt(12 / n^3) of one point's error, and slope = heading * rise / range.
  const slopeError = edgeError * Math.sqrt(12 / columns ** 3);
  return correct(belief, (state) => polar(expectedMarker(state, camera)), measured, {
    range: (measured.range * Math.SQRT2 * edgeError) / columns,
    bearing: edgeError / camera.focalLength,
    heading: (slopeError * measured.range) / Math.abs(marker.rise),
  });
}

/** Where the camera should see the marker. */
export function expectedMarker(course: CourseBelief['mean'], { at, facing }: Lens): Pose {
  return relativeTo(compose(course, { x: at.x, y: at.y, heading: facing + course.cameraYaw }), ORIGIN);
}

const polar = ({ x, y, heading }: Pose): Record<'range' | 'bearing' | 'heading', number> => ({
  range: Math.hypot(x, y),
  bearing: Math.atan2(y, x),
  heading,
});
