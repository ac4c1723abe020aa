/** Lengths are in metres, angles in radians, and the rest in pixels. The symbols are those of Zhao's table 5-1. */
interface DockingDesign {
  /** b_e and b_c. */
  readonly entranceWidth: number;
  readonly childWidth: number;
  /** theta, and h: how far the marker is above the camera. */
  readonly tilt: number;
  readonly markerRise: number;
  readonly focalLength: number;
  /** How far the optical axis may be off the child's heading. */
  readonly yawError: number;
  /** d_e: how far the child drives blind. */
  readonly blindDistance: number;
  /** du and dk: how far off `u_h` and `k_h` may be when the child counts as lined up. */
  readonly columnTolerance: number;
  readonly slopeTolerance: number;
  /** E_u and E_k: the detector's standard deviations. */
  readonly columnSigma: number;
  readonly slopeSigma: number;
}

/**
 * The worst errors with which a child enters its bay, at three standard deviations, by equations (5-10) to (5-17) of
 * Zhao's thesis. It takes the blind drive to be straight. The child fits if the clearance is above zero.
 */
export function dockingBudget(design: DockingDesign): Record<'lateralError' | 'headingError' | 'clearance', number> {
  const { tilt, markerRise, blindDistance } = design;
  const bearing = (3 * design.columnSigma + design.columnTolerance) / design.focalLength + Math.tan(design.yawError);
  const lateralError = blindDistance * bearing;
  const slope = 3 * design.slopeSigma + design.slopeTolerance;
  const headingError = Math.atan(
    (blindDistance + markerRise * Math.tan(tilt)) / (markerRise / Math.cos(tilt) / slope - lateralError),
  );
  const clearance = (design.entranceWidth * Math.cos(headingError) - design.childWidth) / 2 - lateralError;
  return { lateralError, headingError, clearance };
}
