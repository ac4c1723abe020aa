import { type Penetration, type Polygon, penetration } from '../algorithms/geometry/polygon.ts';

/** Metres. Wheels roll over a ledge this high, and a larger one stops them. */
export const HIGHEST_LEDGE = 0.005;

/** An upright prism in the world's frame. All that can be seen or hit is made of these. */
export interface Solid {
  /** What a message calls it, and for a platform the name of its lift. */
  readonly name: string;
  readonly outline: Polygon;
  readonly bottom: number;
  readonly top: number;
  readonly bounds: Bounds;
}

/** The least and the greatest x and y of a shape. */
export interface Bounds {
  readonly west: number;
  readonly east: number;
  readonly south: number;
  readonly north: number;
}

export function createSolid(name: string, outline: Polygon, bottom: number, top: number): Solid {
  const bounds = { west: Infinity, east: -Infinity, south: Infinity, north: -Infinity };
  for (const { x, y } of outline) {
    bounds.west = Math.min(bounds.west, x);
    bounds.east = Math.max(bounds.east, x);
    bounds.south = Math.min(bounds.south, y);
    bounds.north = Math.max(bounds.north, y);
  }
  return { name, outline, bottom, top, bounds };
}

export const boundsMeet = (a: Bounds, b: Bounds): boolean =>
  a.west < b.east && b.west < a.east && a.south < b.north && b.south < a.north;

/** How `a` must move to leave `b`, as seen from above and whatever their heights. */
export const overlapInPlan = (a: Solid, b: Solid): Penetration | undefined =>
  boundsMeet(a.bounds, b.bounds) ? penetration(a.outline, b.outline) : undefined;

/** How `a` must move to leave `b`. Nothing, if they are apart or one passes over the other. */
export const overlap = (a: Solid, b: Solid): Penetration | undefined =>
  a.top > b.bottom + HIGHEST_LEDGE && b.top > a.bottom + HIGHEST_LEDGE ? overlapInPlan(a, b) : undefined;
