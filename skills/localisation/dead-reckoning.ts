import { map, type Observable, pairwise } from 'rxjs';
import { compose, relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineService, type Pose, type Sensors } from '../../core/index.ts';
import { resumablePose, startInput } from './resumable-pose.ts';

/**
 * The simplest source of `pose`, for a robot with only odometry.
 *
 * @example services: [{ dead-reckoning: home }]
 */
export const deadReckoning = defineService({
  name: 'dead-reckoning',
  summary: 'Publishes the pose by adding odometry to a known start. It drifts as the odometry does.',
  inputs: { start: startInput },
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
