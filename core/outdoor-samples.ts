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

/** The best estimate of where a robot is on the Earth. */
export interface Location extends Coordinates {
  /** Degrees clockwise from true north. */
  readonly heading: number;
  /** Seconds since the last fix. */
  readonly age: number;
}

/** What a robot stands on. */
export interface Ground {
  readonly kind: 'flat' | 'rough' | 'gentle' | 'slope' | 'steep' | 'too-steep';
  /** Radians off the level, in any direction. */
  readonly tilt: number;
  /** The variance of the pitch or the roll, whichever is greater, in square radians. */
  readonly spread: number;
}

export interface Blockage {
  /** Whether the wheels turn while the current is high. */
  readonly straining: boolean;
  /** Whether that has gone on for long enough. */
  readonly blocked: boolean;
}
