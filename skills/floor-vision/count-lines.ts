import { filter, map, take, takeUntil, throwIfEmpty } from 'rxjs';
import { z } from 'zod';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { countLines as countInFrame, distanceToEdge } from '../../algorithms/vision/floor/line-count.ts';
import { defineSkill, duration, length, spot } from '../../core/index.ts';
import { gridInputs } from '../localisation/line-grid-pose.ts';
import { floorFrames } from './floor-frames.ts';

const QUARTER_TURN = Math.PI / 2;

/**
 * It trusts only the heading of its pose, so it can put right an error of whole squares, which floor sensors cannot.
 * It needs the service `survey-floor`.
 *
 * @example { count-lines: { edge: 4.75 m }, into: { at: fix } }
 */
export const countLines = defineSkill({
  name: 'count-lines',
  summary: "Counts the lines between the robot and the field's edge ahead, for a second fix of its position.",
  inputs: {
    edge: length.describe('The x or y of that edge, whichever axis the robot faces along most nearly.'),
    spacing: gridInputs.spacing,
    within: duration.positive().default('1 s').describe('It fails if it has no count for this long.'),
  },
  outputs: {
    lines: z.int().describe("How many lie between the robot's centre and the edge."),
    at: spot.describe('Its place: along that axis by the count, and across it by its pose.'),
  },
  reads: ['camera', 'pose', 'survey'],
  run(context) {
    const { inputs, clock, report } = context;
    const { edge, spacing } = inputs;
    return floorFrames(context).pipe(
      map(({ frame, pose, view }) => {
        const facing = Math.round(pose.heading / QUARTER_TURN) * QUARTER_TURN;
        const axis = Math.abs(Math.cos(facing)) > 0.5 ? 'x' : 'y';
        const sign = Math.sign(axis === 'x' ? Math.cos(facing) : Math.sin(facing));
        const counted = countInFrame(frame, view, wrapAngle(facing - pose.heading));
        const marks = counted.lines.map(({ u, v }, index) => ({ shape: 'point', u, v, label: String(index + 1) }));
        report('lines', { time: frame.time, marks });
        const fix = distanceToEdge(counted, spacing, sign * edge);
        return fix && { lines: fix.lines, at: { x: pose.x, y: pose.y, [axis]: edge - sign * fix.distance } };
      }),
      filter(Boolean),
      take(1),
      takeUntil(clock.every(inputs.within)),
      throwIfEmpty(() => new Error(`it has seen no evenly spaced lines up to that edge for ${inputs.within} s`)),
    );
  },
});
