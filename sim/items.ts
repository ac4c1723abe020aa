import { z } from 'zod';
import { compose } from '../algorithms/geometry/pose.ts';
import { length, mass } from '../core/values/quantities.ts';
import { colour } from '../core/world/appearance.ts';
import { ownTags } from '../core/world/tag.ts';
import type { Body } from './body.ts';

/** What an item has beside the fields of any box. */
export const itemFields = {
  on: z
    .string()
    .optional()
    .describe("A robot on whose deck, or else top, it starts. `at` and `heading` are then in that robot's frame."),
  level: length
    .nonnegative()
    .default(0)
    .describe('How far up it starts: the height of the obstacle that it stands on.'),
  mass: mass.positive().default('100 g').describe('A suction cup does not lift what is over its payload.'),
  ring: z
    .strictObject({
      diameter: length.positive().default('3 cm').describe('To its outer edge. Its hole is half as wide.'),
      colour: colour.prefault('blue').describe("A colour's name, or '#rrggbb'."),
    })
    .optional()
    .describe('A ring marker in the middle of its top.'),
  tags: ownTags,
};

export type ItemFields = z.output<z.ZodObject<typeof itemFields>>;

/** Moves the items that do not start on the ground to where they do. */
export function seatItems(items: Readonly<Record<string, ItemFields>>, bodies: readonly Body[]): void {
  const named = (name: string | undefined) => bodies.find((body) => body.name === name);
  for (const [name, { on, level }] of Object.entries(items)) {
    const [item, robot] = [named(name) as Body, named(on)];
    const { stance } = item;
    if (robot) {
      const { deck, size } = robot.model;
      item.stance = { ...stance, ...compose(robot.stance, stance), z: robot.stance.z + (deck ?? size).height + level };
    } else if (level > 0) item.stance = { ...stance, z: stance.z + level };
  }
}
