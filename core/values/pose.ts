/**
 * A place on the floor in metres, and a heading in radians counter-clockwise from the x axis.
 *
 * @example
 * const facingLeft: Pose = { x: 1, y: 0, heading: Math.PI / 2 };
 */
export interface Pose {
  readonly x: number;
  readonly y: number;
  readonly heading: number;
}

/**
 * A pose in space. Its angles are as in `Attitude`.
 *
 * @example
 * const range$ = tag.samples$.pipe(map(({ x, y, z }: FullPose) => Math.hypot(x, y, z)));
 */
export interface FullPose extends Pose {
  readonly z: number;
  readonly roll: number;
  readonly pitch: number;
}

/**
 * Metres and radians a second, in the robot's own frame. What is left out is zero.
 *
 * @example
 * const gentleLeft: Twist = { forward: 0.2, turn: 0.1 };
 */
export interface Twist {
  readonly forward?: number;
  /** To the left. Only an omnidirectional base can. */
  readonly sideways?: number;
  /** Counter-clockwise. */
  readonly turn?: number;
}
