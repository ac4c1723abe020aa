import { z } from 'zod';
import { kind } from '../../core/values/fields.ts';
import { length } from '../../core/values/quantities.ts';
import { point } from '../../core/world/layout.ts';
import type { Relief } from './relief.ts';

export const moundSchema = z.strictObject({
  kind: kind('mound', 'One round hill, or a hollow.'),
  at: point.describe('Its top.'),
  radius: length.positive().describe('From its top to its foot.'),
  height: length.describe('Of its top above its foot. A negative one makes a hollow.'),
});

/** One period of a cosine, so its steepest slope is `height * π / (2 * radius)`. */
export function moundRelief({ at, radius, height }: z.output<typeof moundSchema>): Relief {
  return (x, y) => {
    const squared = (x - at.x) ** 2 + (y - at.y) ** 2;
    return squared < radius ** 2 ? (height * (1 + Math.cos((Math.PI * Math.sqrt(squared)) / radius))) / 2 : 0;
  };
}
