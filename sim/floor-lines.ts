import { z } from 'zod';
import { AXES, isOnLine } from '../algorithms/geometry/line-grid.ts';
import type { Point } from '../algorithms/geometry/pose.ts';
import { colour } from '../core/appearance.ts';
import { length } from '../core/quantities.ts';
import { point } from './location.ts';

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

export type FloorLines = z.output<typeof floorLines>;

export const isPainted = (lines: FloorLines, at: Point): boolean =>
  AXES.every((axis) => at[axis] >= lines.from[axis] && at[axis] <= lines.to[axis]) && isOnLine(lines, at);

/** Each line's corners, counter-clockwise. */
export function lineOutlines({ from, to, spacing, width }: FloorLines): Point[][] {
  const [columns, rows] = AXES.map((axis) => {
    const spans: (readonly [number, number])[] = [];
    for (let line = Math.ceil((from[axis] - width / 2) / spacing); line * spacing - width / 2 < to[axis]; line++)
      spans.push([Math.max(line * spacing - width / 2, from[axis]), Math.min(line * spacing + width / 2, to[axis])]);
    return spans;
  });
  const outline = (west: number, east: number, south: number, north: number): Point[] => [
    { x: west, y: south },
    { x: east, y: south },
    { x: east, y: north },
    { x: west, y: north },
  ];
  return [
    ...(columns ?? []).map(([west, east]) => outline(west, east, from.y, to.y)),
    ...(rows ?? []).map(([south, north]) => outline(from.x, to.x, south, north)),
  ];
}
