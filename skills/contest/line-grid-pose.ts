import { auditTime, combineLatest, map } from 'rxjs';
import { z } from 'zod';
import { filterByLines } from '../../algorithms/estimation/line-filter.ts';
import { snapToLines } from '../../algorithms/estimation/line-snapping.ts';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineService } from '../../core/define-service.ts';
import type { Pose } from '../../core/device-kinds.ts';
import { resolveSpot, spot } from '../../core/spot.ts';
import { gridOf, ruling } from './ruling.ts';

const METHODS = { kalman: filterByLines, snapping: snapToLines };

/**
 * The lines run along the world's axes, with a junction at its origin.
 *
 * @example services: [{ line-grid-pose: home }]
 */
export const lineGridPose = defineService({
  name: 'line-grid-pose',
  summary: 'Publishes the pose from a gyro and odometry, and corrects it at each line of a grid on the floor.',
  inputs: {
    start: spot.optional().describe('Where the robot stands at first. The origin, facing along x, if left out.'),
    method: z.enum(['kalman', 'snapping']).default('kalman').describe('Ours, or the published one.'),
    correction: z.boolean().default(true).describe('Without it the lines are ignored, and the pose drifts.'),
    ...ruling,
  },
  reads: ['imu', 'odometry', 'floor'],
  publishes: 'pose',
  run({ inputs, imu, odometry, floor, place, clock }) {
    const start = resolveSpot(inputs.start ?? ORIGIN, place);
    const sensors = inputs.correction ? Object.entries(floor.spec.sensors) : [];
    if (inputs.correction && inputs.method === 'snapping' && sensors.length !== 3)
      throw new Error(`snapping needs three floor sensors in a triangle, not ${sensors.length}. Use the method kalman`);
    const localise = METHODS[inputs.method]({ start, grid: gridOf(inputs), sensors: sensors.map(([, at]) => at) });
    let last: { readonly counted: Pose; readonly heading: number; readonly zero: number } | undefined;

    return combineLatest([imu.samples$, odometry.samples$, floor.samples$]).pipe(
      // Samples of one instant arrive one by one, and belong together.
      auditTime(0, clock.scheduler),
      map(([gyro, counted, seen]) => {
        if (![gyro.heading, counted.x, counted.y, counted.heading].every(Number.isFinite))
          throw new Error('its gyro or odometry gave a sample that is not a number');
        const zero = last?.zero ?? gyro.heading - (start.heading ?? 0);
        const heading = wrapAngle(gyro.heading - zero);
        const from = last ?? { counted, heading };
        last = { counted, heading, zero };
        // The wheels say how far it has gone and the gyro which way, each as seen halfway through the stride.
        const step = relativeTo(halfway(from.counted, counted.heading), counted);
        const shift = compose(halfway({ ...ORIGIN, heading: from.heading }, heading), step);
        return localise({ shift, heading, onLine: sensors.map(([name]) => seen[name] === true) });
      }),
    );
  },
});

const halfway = ({ x, y, heading }: Pose, to: number): Pose => ({
  x,
  y,
  heading: heading + wrapAngle(to - heading) / 2,
});
