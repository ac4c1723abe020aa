import { z } from 'zod';
import { AXES } from '../algorithms/geometry/line-grid.ts';
import { length } from '../core/values/quantities.ts';
import { colour } from '../core/world/appearance.ts';
import { point } from '../core/world/layout.ts';

const MOST_LINES_ACROSS = 1000;

export const floorLines = z
  .strictObject({
    from: point.describe('The corner of the ruled area with the least x and y.'),
    to: point.describe('The opposite corner.'),
    spacing: length.positive().default('50 cm').describe('From the middle of one line to the middle of the next.'),
    width: length.positive().default('30 mm').describe('How wide each line is.'),
    colour: colour.prefault('white').describe("A colour's name, or '#rrggbb'."),
  })
  .superRefine(({ from, to, spacing, width }, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: 'custom', path, message });
    if (width >= spacing) refuse(['width'], `It must be less than the spacing, which is ${spacing} m.`);
    for (const axis of AXES) {
      if (to[axis] <= from[axis]) refuse(['to', axis], `It must be more than the ${axis} of "from".`);
      if ((to[axis] - from[axis]) / spacing > MOST_LINES_ACROSS)
        refuse(['to', axis], `There may be at most ${MOST_LINES_ACROSS} lines each way. Rule a smaller area.`);
    }
  });
