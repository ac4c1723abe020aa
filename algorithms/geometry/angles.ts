/** Radians in a whole circle. */
export const TURN = 2 * Math.PI;

/**
 * The same direction, as an angle above -π and up to π.
 *
 * @example
 * const error = wrapAngle(goal.heading - pose.heading); // the short way round
 */
export function wrapAngle(angle: number): number {
  if (angle > -Math.PI && angle <= Math.PI) return angle;
  const wrapped = angle % TURN;
  if (wrapped > Math.PI) return wrapped - TURN;
  return wrapped <= -Math.PI ? wrapped + TURN : wrapped;
}

/** @example toDegrees(Math.PI); // 180 */
export const toDegrees = (radians: number): number => (radians * 180) / Math.PI;

/** @example toRadians(180); // Math.PI */
export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180;
