import { z } from 'zod';
import { angle, length } from '../values/quantities.ts';
import { boxSize, colour } from './appearance.ts';

const LONGEST_LIST = 1000;
const MOST_WALL_POINTS = 10_000;
export const list = <Entry extends z.ZodType>(entry: Entry) => z.array(entry).max(LONGEST_LIST).default([]);

/**
 * An input that is a point on the floor, with units.
 *
 * @example
 * point.parse({ x: '50 cm', y: 0 }); // { x: 0.5, y: 0 }
 */
export const point = z.strictObject({
  x: length.describe("Along the world's x axis."),
  y: length.describe("Along the world's y axis."),
});

const paint = colour.prefault('grey').describe("A colour's name, or '#rrggbb'.");

const wall = z
  .strictObject({
    through: z.array(point).min(2).max(LONGEST_LIST).describe('The points that its middle runs through, in order.'),
    closed: z.boolean().default(false).describe('Whether it runs on from the last point to the first.'),
    thickness: length.positive().default('10 cm').describe('From one side to the other.'),
    height: length.positive().default('1 m').describe('From the floor to its top.'),
    colour: paint,
  })
  .superRefine(({ through, closed }, context) => {
    through.forEach(({ x, y }, index) => {
      const next = through[closed ? (index + 1) % through.length : index + 1];
      if (next?.x !== x || next.y !== y) return;
      const message = 'The wall runs on from this point to the very same one. Remove it.';
      context.addIssue({ code: 'custom', path: ['through', index], message });
    });
  });

export const box = z.strictObject({
  at: point.describe('Its centre.'),
  heading: angle.default(0).describe('The direction of its length.'),
  size: boxSize.describe('How large it is.'),
  colour: paint,
});

/** What stands on a floor for good, as a world or a mission's `map` writes it. */
export const layoutFields = {
  walls: list(wall)
    .refine(
      (walls) => walls.reduce((sum, { through }) => sum + through.length, 0) <= MOST_WALL_POINTS,
      `All walls together may have at most ${MOST_WALL_POINTS} points.`,
    )
    .describe('Walls, each of one or more straight stretches.'),
  obstacles: list(box).describe('Boxes that never move.'),
};

export type Layout = z.output<z.ZodObject<typeof layoutFields>>;
