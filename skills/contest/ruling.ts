import type { LineGrid } from '../../algorithms/geometry/line-grid.ts';
import { length } from '../../core/values/quantities.ts';

/** How the floor is ruled. */
export const ruling = {
  spacing: length.positive().default('50 cm').describe('From the middle of one line to the middle of the next.'),
  lineWidth: length.positive().default('30 mm').describe('How wide each line is.'),
};

export function gridOf({ spacing, lineWidth }: { spacing: number; lineWidth: number }): LineGrid {
  if (lineWidth >= spacing) throw new Error(`lines ${lineWidth} m wide and ${spacing} m apart leave no floor between`);
  return { spacing, width: lineWidth };
}
