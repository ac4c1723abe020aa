import { z } from 'zod';
import { length } from './quantities.ts';

const corner = z.strictObject({
  x: length.describe("Along the world's x axis."),
  y: length.describe("Along the world's y axis."),
});

/** A rectangle of floor whose sides follow the world's axes. */
export const zone = z.strictObject({
  from: corner.describe('One corner.'),
  to: corner.describe('The opposite corner.'),
});

export type Zone = z.output<typeof zone>;

export const isInZone = ({ from, to }: Zone, { x, y }: Zone['from']): boolean =>
  (x - from.x) * (x - to.x) <= 0 && (y - from.y) * (y - to.y) <= 0;
