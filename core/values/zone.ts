import { z } from 'zod';
import { point } from '../world/layout.ts';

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
