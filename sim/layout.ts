import { rectangle } from '../algorithms/geometry/polygon.ts';
import { directionTo, distanceBetween } from '../algorithms/geometry/pose.ts';
import type { Pose } from '../core/device-kinds.ts';
import type { RobotModel } from '../core/robot-model.ts';
import { createSolid, type Solid } from './solid.ts';
import type { World } from './world.ts';

/** What is fixed reaches below the floor, so that it stops a lowered platform too. */
const FOUNDATION = -1;

/** A robot or an item, and where it starts. */
export interface Placement {
  readonly name: string;
  readonly model: RobotModel;
  readonly start: Pose;
}

/** A world's walls and obstacles. */
export function fixedSolids({ walls, obstacles }: World): (Solid & { readonly colour: number })[] {
  const stretches = walls.flatMap(({ through, closed, thickness, height, colour }) =>
    through.flatMap((from, index) => {
      const to = through[closed ? (index + 1) % through.length : index + 1];
      if (!to) return [];
      const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2, heading: directionTo(from, to) };
      // Half a thickness more at each end fills the corners.
      const outline = rectangle(middle, distanceBetween(from, to) + thickness, thickness);
      return { ...createSolid('a wall', outline, FOUNDATION, height), colour };
    }),
  );
  const boxes = obstacles.map(({ at, heading, size, colour }) => {
    const outline = rectangle({ ...at, heading }, size.length, size.width);
    return { ...createSolid('an obstacle', outline, FOUNDATION, size.height), colour };
  });
  return [...stretches, ...boxes];
}

/** A world's items, each as a robot without devices. */
export function itemsOf({ items }: World): Placement[] {
  return Object.entries(items).map(([name, { at, heading, size, colour }]) => ({
    name,
    model: { version: 1, name, size, colour, bays: {}, markers: [], points: {}, devices: {} },
    start: { ...at, heading },
  }));
}
