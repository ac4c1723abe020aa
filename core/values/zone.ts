import { z } from 'zod';
import { point } from '../world/layout.ts';

/** A rectangle of floor whose sides follow the world's axes. */
export const zone = z.strictObject({
  from: point.describe('One corner.'),
  to: point.describe('The opposite corner.'),
});

export type Zone = z.output<typeof zone>;

export const isInZone = ({ from, to }: Zone, { x, y }: Zone['from']): boolean =>
  (x - from.x) * (x - to.x) <= 0 && (y - from.y) * (y - to.y) <= 0;
