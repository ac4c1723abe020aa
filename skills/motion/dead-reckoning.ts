import { map } from 'rxjs';
import { compose, ORIGIN, relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineService } from '../../core/define-service.ts';
import type { Pose } from '../../core/device-kinds.ts';
import { resolveSpot, spot } from '../../core/spot.ts';

/**
 * The simplest source of `pose`, for a robot with only odometry.
 *
 * @example services: [{ dead-reckoning: home }]
 */
export const deadReckoning = defineService({
  name: 'dead-reckoning',
  summary: 'Publishes the pose by adding odometry to a known start. It drifts as the odometry does.',
  inputs: {
    start: spot.optional().describe('Where the robot stands at first. The origin, facing along x, if left out.'),
  },
  reads: ['odometry'],
  publishes: 'pose',
  run({ inputs, odometry, place }) {
    const { x, y, heading = 0 } = resolveSpot(inputs.start ?? ORIGIN, place);
    // A base that was switched on before the mission has counted something already.
    let zero: Pose | undefined;
    return odometry.samples$.pipe(
      map((counted) => {
        zero ??= counted;
        return compose({ x, y, heading }, relativeTo(zero, counted));
      }),
    );
  },
});
