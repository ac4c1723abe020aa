import { auditTime, filter, map, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { filterByLines } from '../../algorithms/estimation/line-filter.ts';
import { snapByOneSensor, snapToLines } from '../../algorithms/estimation/line-snapping.ts';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import type { LineGrid } from '../../algorithms/geometry/line-grid.ts';
import { compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import { angle, defineService, exchange, length, type Pose } from '../../core/index.ts';
import { resumablePose, startInput } from './resumable-pose.ts';

/** How the floor is ruled. */
export const gridInputs = {
  spacing: length.positive().default('50 cm').describe('From the middle of one line to the middle of the next.'),
  lineWidth: length.positive().default('30 mm').describe('How wide each line is.'),
};

export function gridOf({ spacing, lineWidth }: { spacing: number; lineWidth: number }): LineGrid {
  if (lineWidth >= spacing) throw new Error(`lines ${lineWidth} m wide and ${spacing} m apart leave no floor between`);
  return { spacing, width: lineWidth };
}

const METHODS = { kalman: filterByLines, snapping: snapToLines, 'one-sensor': snapByOneSensor };
/** Seconds between two poses while the wheels stand still. */
const AT_REST = 0.05;
/** Seconds. With an older heading, the pose would go on and be wrong. */
const GYRO_SILENCE = 0.5;
const SET_POSITION = 'set-position';
const position = z.object({ x: length, y: length, heading: angle.optional() });

/**
 * The lines run along the world's axes, with a junction at its origin. The message `set-position`, with `x` and `y`,
 * and perhaps `heading`, tells it where the robot is now: from an operator, or from `count-lines`.
 *
 * @example services: [{ line-grid-pose: home }]
 */
export const lineGridPose = defineService({
  name: 'line-grid-pose',
  summary: 'Publishes the pose from a gyro and odometry, and corrects it at each line of a grid on the floor.',
  inputs: {
    start: startInput,
    method: z
      .enum(['kalman', 'snapping', 'one-sensor'])
      .default('kalman')
      .describe('Ours, the published one with three sensors, or the earlier one with one.'),
    correction: z.boolean().default(true).describe('Without it the lines are ignored, and the pose drifts.'),
    ...gridInputs,
  },
  reads: ['imu', 'odometry', 'floor'],
  publishes: 'pose',
  talks: () => [exchange('await', SET_POSITION)],
  check({ inputs, floor }) {
    gridOf(inputs);
    if (!inputs.correction || inputs.method !== 'snapping') return;
    const count = Object.keys(floor.spec.sensors).length;
    if (count !== 3)
      throw new Error(`snapping needs three floor sensors in a triangle, not ${count}. Use the method kalman`);
  },
  run: (context) =>
    resumablePose(context, (start) => {
      const { inputs, imu, odometry, floor, clock, link, log } = context;
      const sensors = inputs.correction ? Object.entries(floor.spec.sensors) : [];
      const setting = { grid: gridOf(inputs), sensors: sensors.map(([, at]) => at) };
      let localise = METHODS[inputs.method]({ ...setting, start });
      let last: { readonly odometryPose: Pose; readonly heading: number; readonly zero: number } | undefined;
      /** The latest heading that it has published, or been told. */
      let facing = start.heading;
      let dueAt = 0;

      link.messages(SET_POSITION).subscribe(({ data }) => {
        const told = position.safeParse(data);
        dueAt = 0;
        if (!told.success) return log(`it ignores a "${SET_POSITION}" whose data is not { x, y }`);
        localise = METHODS[inputs.method]({ ...setting, start: told.data });
        // The gyro's zero is taken anew at the next sample, which keeps what the lines have corrected of the heading.
        [facing, last] = [told.data.heading ?? facing, undefined];
      });

      const isNew = ({ x, y, heading }: Pose): boolean =>
        x !== last?.odometryPose.x ||
        y !== last.odometryPose.y ||
        heading !== last.odometryPose.heading ||
        clock.now() > dueAt;

      return odometry.samples$.pipe(
        filter(isNew),
        // Samples of one instant arrive one by one, and belong together.
        auditTime(0, clock.scheduler),
        withLatestFrom(imu.samples$.pipe(map(({ heading }) => ({ heading, time: clock.now() }))), floor.samples$),
        map(([odometryPose, gyro, seen]) => {
          if (![gyro.heading, odometryPose.x, odometryPose.y, odometryPose.heading].every(Number.isFinite))
            throw new Error('its gyro or odometry gave a sample that is not a number');
          if (clock.now() - gyro.time > GYRO_SILENCE) throw new Error(`its gyro has been silent for ${GYRO_SILENCE} s`);
          const zero = last?.zero ?? gyro.heading - facing;
          const heading = wrapAngle(gyro.heading - zero);
          const from = last ?? { odometryPose, heading };
          last = { odometryPose, heading, zero };
          dueAt = clock.now() + AT_REST;
          // The wheels say how far it has gone and the gyro which way, each as seen halfway through the stride.
          const step = relativeTo(halfway(from.odometryPose, odometryPose.heading), odometryPose);
          const shift = compose(halfway({ ...ORIGIN, heading: from.heading }, heading), step);
          const pose = localise({ shift, heading, onLine: sensors.map(([name]) => seen[name] === true) });
          facing = pose.heading;
          return pose;
        }),
      );
    }),
});

const halfway = ({ x, y, heading }: Pose, to: number): Pose => ({
  x,
  y,
  heading: heading + wrapAngle(to - heading) / 2,
});
