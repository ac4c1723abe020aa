import { z } from 'zod';
import type { Spot } from '../kernel/robot.ts';
import { point } from '../world/layout.ts';
import type { Ports } from './ports.ts';
import { angle } from './quantities.ts';
import { definitionOf } from './schema-definition.ts';

/** A spot that is written out, and not named. */
export const unnamedSpot = point.extend({
  heading: angle.optional().describe('The way to face there, counter-clockwise from the x axis.'),
});

const placeName = z.string().min(1);
const EXAMPLE = "Write a place's name, or coordinates such as { x: 1 m, y: 2 m, heading: 90 deg }.";

/**
 * A port that takes the name of a place, or `{ x, y, heading? }`. `check` finds a misspelt name in it.
 *
 * @example
 * inputs: { to: spot.describe('Where to go.') }
 */
export const spot = z.union([placeName, unnamedSpot], {
  // A union only says that nothing fits. Of coordinates, the mistake within them is more use.
  error: ({ input, errors }) => {
    const [issue] = typeof input === 'object' && input && !Array.isArray(input) ? (errors?.[1] ?? []) : [];
    return issue ? `${[...issue.path, issue.message.replace(/\.$/, '')].join(': ')}. ${EXAMPLE}` : EXAMPLE;
  },
});

export type SpotOrName = z.output<typeof spot>;

/**
 * The coordinates that a `spot` stands for.
 *
 * @example
 * run({ inputs, place }) { const goal = resolveSpot(inputs.to, place); }
 */
export function resolveSpot(value: z.output<typeof spot>, place: (name: string) => Spot): Spot {
  return typeof value === 'string' ? place(value) : value;
}

/** The names of places in a value that is given to a port: none, unless the port is a `spot` or a list of them. */
export function placeNamesIn(port: Ports[string] | z.core.$ZodType, value: unknown): string[] {
  const { innerType, element, options } = definitionOf(port);
  if (innerType) return placeNamesIn(innerType, value);
  if (element) return Array.isArray(value) ? value.flatMap((item) => placeNamesIn(element, item)) : [];
  // `describe` and `refine` make copies, which share their options.
  return options === spot.def.options && typeof value === 'string' ? [value] : [];
}

/**
 * A rectangle of floor whose sides follow the world's axes.
 *
 * @example
 * inputs: { avoid: z.array(zone) } // takes [{ from: { x: 0, y: 0 }, to: { x: 2 m, y: 1 m } }]
 */
export const zone = z.strictObject({
  from: point.describe('One corner.'),
  to: point.describe('The opposite corner.'),
});
