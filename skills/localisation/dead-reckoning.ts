import { map, type Observable, pairwise } from 'rxjs';
import { compose, relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineService, type Pose, type Sensors, spot } from '../../core/index.ts';
import { resumablePose } from './resumable-pose.ts';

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
  run: (context) =>
    resumablePose(context, (start) => {
      // A base that was switched on before the mission has counted something already.
      let zero: Pose | undefined;
      return context.odometry.samples$.pipe(
        map((odometryPose) => {
          zero ??= odometryPose;
          return compose(start, relativeTo(zero, odometryPose));
        }),
      );
    }),
});

/** The metres that the encoders count from each sample to the next: negative backwards. */
export const odometrySteps = ({ samples$ }: Sensors['odometry']): Observable<number> =>
  samples$.pipe(
    pairwise(),
    map(([before, now]) => relativeTo(before, now).x),
  );
