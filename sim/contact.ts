import { contains, type Penetration } from '../algorithms/geometry/polygon.ts';
import type { Point } from '../algorithms/geometry/pose.ts';
import type { Body } from './body.ts';
import type { Solid } from './solid.ts';

/** A solid and whose it is. A wall or an obstacle is nobody's. */
export interface OwnedSolid {
  readonly solid: Solid;
  readonly body: Body | undefined;
}

/** A solid of one body reaches into something else. */
export interface Overlap {
  readonly mover: Body;
  readonly solid: Solid;
  readonly other: OwnedSolid;
  readonly push: Penetration;
}

/** A body has run into something. */
export interface Contact extends Overlap {
  readonly at: Point;
  /** How fast the mover goes toward the other there, and the other toward it. */
  readonly speed: number;
  readonly oncoming: number;
  /** Set once it is found among those that the mission or its world expects. */
  isDeclared?: boolean;
}

export const nameOf = ({ body, solid }: OwnedSolid): string => body?.name ?? solid.name;

/** The contact of an overlap that `driver` has caused with its wheels. */
export function drivenContact(overlap: Overlap, driver: Body): Contact {
  const { other, push } = overlap;
  const at = middleOf(overlap);
  const oncoming = other.body?.speedAlong(push, at) ?? 0;
  return { ...overlap, at, speed: Math.max(0, -driver.speedAlong(push, at)), oncoming };
}

/** The contact of an overlap that a lift, a gripper or an arm has caused. */
export const liftedContact = (overlap: Overlap, speed: number): Contact => ({
  ...overlap,
  at: middleOf(overlap),
  speed,
  oncoming: 0,
});

/** The mean of the corners of each that lie in the other. Where only edges cross, the mover's middle. */
function middleOf({ solid: { outline }, other }: Overlap): Point {
  const inside = [
    ...outline.filter((corner) => contains(other.solid.outline, corner)),
    ...other.solid.outline.filter((corner) => contains(outline, corner)),
  ];
  const points = inside.length > 0 ? inside : outline;
  const mean = (axis: keyof Point): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return { x: mean('x'), y: mean('y') };
}
