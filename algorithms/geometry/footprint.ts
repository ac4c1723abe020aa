/** A robot from above, in metres from its centre: a box, with its corners cut to `radius`. */
export interface Footprint {
  readonly ahead: number;
  readonly aside: number;
  /** To its farthest corner: with this much room it can turn on the spot. */
  readonly radius: number;
}

export const boxFootprint = ({ length, width }: { readonly length: number; readonly width: number }): Footprint => ({
  ahead: length / 2,
  aside: width / 2,
  radius: Math.hypot(length, width) / 2,
});

export const roundFootprint = (radius: number): Footprint => ({ ahead: radius, aside: radius, radius });

/** How far a point in the robot's frame is outside it. Inside, it is negative. */
export function gapTo({ ahead, aside, radius }: Footprint, x: number, y: number): number {
  if (radius === ahead) return Math.sqrt(x * x + y * y) - radius;
  const along = Math.abs(x) - ahead;
  const across = Math.abs(y) - aside;
  return along > 0 && across > 0 ? Math.sqrt(along * along + across * across) : Math.max(along, across);
}

/** How far it reaches in a direction. */
export const reachOf = ({ ahead, aside, radius }: Footprint, direction: number): number =>
  Math.min(ahead * Math.abs(Math.cos(direction)) + aside * Math.abs(Math.sin(direction)), radius);
