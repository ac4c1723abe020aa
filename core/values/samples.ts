// What sensors commonly give, as protocols and algorithms share it.
import type { Frame } from './frame.ts';
import type { Pose } from './pose.ts';

/**
 * A place on the Earth, in degrees north and east on WGS 84.
 *
 * @example
 * const goal: Coordinates = { latitude: 41.7616, longitude: 123.4427 };
 */
export interface Coordinates {
  readonly latitude: number;
  readonly longitude: number;
}

/**
 * A satellite fix, in degrees north and east. The other fields are there when the receiver gives them.
 *
 * @example
 * const fix: Position = { latitude: 41.7616, longitude: 123.4422 };
 */
export interface Position {
  readonly latitude: number;
  readonly longitude: number;
  /** Metres above sea level. */
  readonly altitude?: number;
  /** Metres a second over the ground. */
  readonly speed?: number;
  /** The direction of travel, in degrees clockwise from true north. */
  readonly course?: number;
  readonly satellites?: number;
  /** The horizontal dilution of precision. */
  readonly dilution?: number;
  /** The time of the fix, as `hh:mm:ss.ss`. One fix may be reported several times. */
  readonly utc?: string;
}

/**
 * Degrees clockwise from north, from 0 up to 360.
 *
 * @example
 * const east: Heading = { heading: 90, reference: 'true' };
 */
export interface Heading {
  readonly heading: number;
  readonly reference?: 'true' | 'magnetic';
}

/**
 * How a robot leans and turns, in radians about its own axes, as in ROS REP 103.
 *
 * @example
 * const slopeAhead$ = imu.samples$.pipe(map(({ pitch }: Attitude) => -pitch));
 */
export interface Attitude {
  /** Positive with the left side up. */
  readonly roll: number;
  /** Positive with the nose down, so negative uphill. */
  readonly pitch: number;
  /** Counter-clockwise from the way that it faced at the start. It drifts. */
  readonly heading: number;
  /** Radians a second, counter-clockwise. */
  readonly turnRate: number;
}

/**
 * One sweep of a laser. Beam `i` points `firstAngle + i * angleStep` radians counter-clockwise from straight ahead.
 *
 * @example
 * const nearest = (scan: Scan) => Math.min(...scan.ranges);
 */
export interface Scan {
  /** Metres. A beam with no return is `Infinity`. */
  readonly ranges: number[];
  readonly firstAngle: number;
  readonly angleStep: number;
  readonly minRange: number;
  readonly maxRange: number;
  /** Where on the robot the beams start: metres ahead of its centre and to the left. At the centre if left out. */
  readonly at?: Pick<Pose, 'x' | 'y'>;
}

// A user's driver or skill may publish anything, so whatever shows or stores a sample looks at its shape first.

/** Whether a value has a finite number under each key. */
export const hasNumbers = (value: unknown, ...keys: string[]): value is Record<string, unknown> =>
  keys.every((key) => Number.isFinite((value as Record<string, unknown> | null | undefined)?.[key]));

export const isPose = (value: unknown): value is Pose => hasNumbers(value, 'x', 'y', 'heading');

export const isScan = (value: unknown): value is Scan =>
  hasNumbers(value, 'firstAngle', 'angleStep') && Array.isArray(value.ranges);

export const isFrame = (value: unknown): value is Frame =>
  hasNumbers(value, 'width', 'height') && typeof value.pixel === 'function';
