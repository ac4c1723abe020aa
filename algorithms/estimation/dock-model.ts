// What the docking EKF estimates, and how that shows in an image.
import type { Pixel } from '../../core/values/frame.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { compose } from '../geometry/pose.ts';
import { DistortingLens } from '../vision/distortion.ts';
import { intrinsicsOf } from '../vision/intrinsics.ts';
import type { ControlPoint } from '../vision/marker-edges.ts';
import type { Named } from './ekf.ts';

/** Each state's standard deviation before the first image, in SI units: what a robot built with some care may be off by. */
export const PRIOR_SIGMAS = {
  // The `Course`.
  x: 0.05,
  y: 0.05,
  heading: 0.1,
  /** How far it turns to the left when told to go straight, in radians a metre. */
  curvature: 0.5,
  overrun: 0.3,
  oversteer: 0.2,
  // The camera, against its spec.
  yaw: 0.025,
  pitch: 0.025,
  roll: 0.025,
  zoom: 0.02,
  k1: 0.08,
  u0: 6,
  v0: 6,
  /** Pixels by which each colour spreads over its edges, through gamma, blooming or compression. */
  redSpread: 0.2,
  greenSpread: 0.2,
  // The marker. Its centre is `rise` above the camera, and its top leans inward.
  rise: 0.03,
  halfHeight: 0.01,
  markerRoll: 0.012,
  markerLean: 0.012,
};

export type DockStateName = keyof typeof PRIOR_SIGMAS;
export type DockState = Named<DockStateName>;

/** The measurement model: where a place on a marker `markerWidth` metres wide shows in the image. */
export function projector(
  state: DockState,
  camera: CameraSpec,
  markerWidth: number,
): (point: Pick<ControlPoint, 'right' | 'down'>) => Pixel {
  const stated = intrinsicsOf(camera);
  const [fx, fy] = [stated.fx * (1 + state.zoom), stated.fy * (1 + state.zoom)];
  const [u0, v0] = [stated.u0 + state.u0, stated.v0 + state.v0];
  const k1 = (camera.distortion?.k1 ?? 0) + state.k1;
  const lens = new DistortingLens({ fx, fy, u0, v0 }, { ...camera.distortion, k1 });
  const eye = compose(state, { x: camera.at.x, y: camera.at.y, heading: camera.facing + state.yaw });
  const [cosYaw, sinYaw] = [Math.cos(eye.heading), Math.sin(eye.heading)];
  const [cosTilt, sinTilt] = [Math.cos(camera.tilt + state.pitch), Math.sin(camera.tilt + state.pitch)];
  const [cosRoll, sinRoll] = [Math.cos(state.roll), Math.sin(state.roll)];
  const { rise, halfHeight, markerRoll, markerLean } = state;

  return ({ right, down }) => {
    const across = (-right * markerWidth) / 2;
    const above = -down * halfHeight;
    // From the lens, in the entrance's frame. The marker's own angles are small.
    const x = above * markerLean - eye.x;
    const y = across - above * markerRoll - eye.y;
    const z = above + across * markerRoll + rise;
    const ahead = cosYaw * x + sinYaw * y;
    const depth = cosTilt * ahead + sinTilt * z;
    const left = (cosYaw * y - sinYaw * x) / depth;
    const up = (cosTilt * z - sinTilt * ahead) / depth;
    return lens.distort(u0 - fx * (cosRoll * left + sinRoll * up), v0 - fy * (cosRoll * up - sinRoll * left));
  };
}
