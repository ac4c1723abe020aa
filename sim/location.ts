import { z } from 'zod';
import { point } from '../core/layout.ts';
import { angle } from '../core/quantities.ts';

export { point };

export const spot = point.extend({
  heading: angle.optional().describe('The way to face there, counter-clockwise from the x axis.'),
});

/** A spot, by name or written out. */
export const location = z.union([z.string(), spot], { error: 'Write the name of a place, or { x, y }.' });

export type Location = z.output<typeof location>;
