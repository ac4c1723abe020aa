import type { Named } from './ekf.ts';

/** The docking EKF's states, each with its standard deviation before the first image. Units are SI, or pixels. */
export const PRIOR_SIGMAS = {
  // The robot's `Course`.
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
