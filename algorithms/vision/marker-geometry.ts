import type { Pose } from '../../core/values/pose.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import type { MarkerDetection } from './dock-marker.ts';
import { type Calibration, intrinsicsOf } from './intrinsics.ts';

/** What the geometry needs of a camera. `tilt` is upward. */
export type Optics = Calibration & Pick<CameraSpec, 'tilt'>;

/**
 * The marker as seen from the camera: `x` ahead, `y` to the left and `rise` above it, in metres.
 * Its `heading` is that of the way in, so it is zero when the camera looks along the entrance normal.
 */
export interface MarkerPose extends Pose {
  readonly rise: number;
}

/**
 * The inverse of the projection: where a marker `markerWidth` metres wide must be to look as it does.
 * The marker must be well above or below the camera, since at its own height the slope is zero from every side.
 *
 * @example
 * const { x, y, heading } = locateMarker(sighting, camera.spec, 0.16);
 */
export function locateMarker(detection: Omit<MarkerDetection, 'cut'>, optics: Optics, markerWidth: number): MarkerPose {
  const { tilt } = optics;
  const { fx, fy, u0, v0 } = intrinsicsOf(optics);
  const [sinTilt, cosTilt] = [Math.sin(tilt), Math.cos(tilt)];
  const left = (u0 - detection.u) / fx;
  const up = (v0 - detection.v) / fy;
  // The ray to its centre, at a depth of 1 along the optical axis.
  const ray = { x: cosTilt - up * sinTilt, y: left, rise: sinTilt + up * cosTilt };

  // A roll of the camera or the marker turns both boundaries alike, while the heading turns only the level one.
  const uprightSlant = (-left * sinTilt) / ray.x;
  const roll = detection.slant === undefined ? 0 : uprightSlant - detection.slant * (fy / fx);
  // The published model of the slope, solved for the heading.
  const lean = (detection.slope * (fx / fy) - roll) * cosTilt;
  const heading = Math.atan((lean * (ray.x + ray.rise * Math.tan(tilt))) / (ray.rise - lean * ray.y));

  // Its ends lie at depths of depth -+ skew, so span = depth * across / (depth^2 - skew^2).
  const skew = (markerWidth / 2) * Math.sin(heading) * cosTilt;
  const across = markerWidth * Math.cos(heading) + 2 * skew * left;
  const span = detection.width / fx;
  const depth = (across + Math.hypot(across, 2 * span * skew)) / (2 * span);
  return { x: ray.x * depth, y: ray.y * depth, rise: ray.rise * depth, heading };
}

/** How far a marker has moved between two poses, in metres. A turn counts by how far it swings the normal at the camera. */
export const shiftBetween = (a: Pose, b: Pose): number =>
  Math.hypot(a.x - b.x, a.y - b.y, (a.heading - b.heading) * a.x);
