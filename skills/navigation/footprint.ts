import type { BoxSize } from '../../core/world/appearance.ts';

/** A robot from above, in metres from its centre. */
export interface Footprint {
  readonly ahead: number;
  readonly aside: number;
  /** To its farthest corner: with this much room it can turn on the spot. */
  readonly radius: number;
}

/** A given radius makes it round. */
export function footprintOf(size: BoxSize | undefined, radius: number | undefined): Footprint {
  if (radius !== undefined) return { ahead: radius, aside: radius, radius };
  if (!size) throw new Error('its size is not known. Give the robot a model, or this skill a radius');
  return { ahead: size.length / 2, aside: size.width / 2, radius: Math.hypot(size.length, size.width) / 2 };
}
