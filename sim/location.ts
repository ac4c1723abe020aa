import { z } from 'zod';
import { angle, length } from '../core/quantities.ts';

export const point = z.strictObject({
  x: length.describe("Along the world's x axis."),
  y: length.describe("Along the world's y axis."),
});

export const spot = point.extend({
  heading: angle.optional().describe('The way to face there, counter-clockwise from the x axis.'),
});

/** A spot, by name or written out. */
export const location = z.union([z.string(), spot], { error: 'Write the name of a place, or { x, y }.' });

export type Location = z.output<typeof location>;
