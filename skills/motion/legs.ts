import { z } from 'zod';
import { arc, endOf, line, type Segment } from '../../algorithms/geometry/path.ts';
import { compose, distanceBetween } from '../../algorithms/geometry/pose.ts';
import type { Spot } from '../../core/kernel/robot.ts';
import type { Pose } from '../../core/values/pose.ts';
import { angle, length } from '../../core/values/quantities.ts';
import { resolveSpot, spot } from '../../core/values/spot.ts';

/** One part of a path, as a mission writes it or as a planner gives it. */
export const leg = z.union(
  [
    z.strictObject({ line: length.nonnegative().describe('Straight on for this far.') }),
    z.strictObject({
      arc: angle.describe('Round a curve by this angle, which is positive to the left.'),
      radius: length.positive().describe("The curve's radius."),
    }),
    z.strictObject({ to: spot.describe('Straight to a place, after turning on the spot if need be.') }),
    z.strictObject({
      start: z.object({ x: length, y: length, heading: angle }).describe("Where a planner's segment starts."),
      length: length.nonnegative().describe('How long it is.'),
      curvature: z.number().describe('One over its radius in metres: positive to the left, and zero for a line.'),
    }),
  ],
  { error: 'Write { line: 2 m }, { arc: 90 deg, radius: 1 m } or { to: a place }. A length cannot be negative.' },
);

/** Lays legs end to end. */
export function pathOf(legs: readonly z.output<typeof leg>[], from: Pose, place: (name: string) => Spot): Segment[] {
  const segmentOf = (next: z.output<typeof leg>, start: Pose): Segment => {
    if ('start' in next) return next;
    if ('arc' in next) return arc(start, next.radius, next.arc);
    const end = 'line' in next ? compose(start, { x: next.line, y: 0 }) : resolveSpot(next.to, place);
    return distanceBetween(start, end) > 0 ? line(start, end) : { start, length: 0, curvature: 0 };
  };
  const path: Segment[] = [];
  for (const next of legs) path.push(segmentOf(next, path.length > 0 ? endOf(path.at(-1) as Segment) : from));
  return path;
}
