import type { SharedThing } from '../../core/kernel/sharing.ts';
import type { Pose, Twist } from '../../core/values/pose.ts';
import { advance, type Point } from '../geometry/pose.ts';

export type Area = NonNullable<SharedThing['area']>;
type Things = Readonly<Record<string, SharedThing>>;

/** Metres. */
const FINEST_STEP = 0.02;

/** Metres from a point to the area's edge, and no more than 0 within it. */
export const distanceToArea = ({ from, to, radius }: Area, { x, y }: Point): number =>
  Math.hypot(Math.max(from.x - x, 0, x - to.x), Math.max(from.y - y, 0, y - to.y)) - radius;

/** The things whose areas come within `reach` of a point. */
export const thingsNear = (things: Things, point: Point, reach: number): string[] =>
  Object.entries(things).flatMap(([name, { area }]) => (area && distanceToArea(area, point) <= reach ? [name] : []));

/** Metres along a twist's curve, up to `most`, before a robot comes within `reach` of an area. Infinite if it does not. */
export function travelInto(area: Area, reach: number, from: Pose, twist: Twist, most: number): number {
  const speed = Math.hypot(twist.forward ?? 0, twist.sideways ?? 0);
  for (let travel = 0; travel < most; ) {
    const gap = distanceToArea(area, advance(from, twist, travel / speed)) - reach;
    if (gap <= 0) return travel;
    travel += Math.max(gap, FINEST_STEP);
  }
  return Infinity;
}

/** From a robot's centre to its farthest corner. */
export const radiusOf = (size: { length: number; width: number } | undefined): number =>
  size ? Math.hypot(size.length, size.width) / 2 : 0;

/** The rectangle that has `margin` metres to spare around an area. */
export function boxAround({ from, to, radius }: Area, margin: number): { from: Point; to: Point } {
  const by = radius + margin;
  return { from: { x: from.x - by, y: from.y - by }, to: { x: to.x + by, y: to.y + by } };
}
