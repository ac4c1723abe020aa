import { map, type Observable, withLatestFrom } from 'rxjs';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import { leadHeading } from '../../algorithms/transport/pushing.ts';
import type { FullPose, Pose, Sensors, Tools } from '../../core/index.ts';
import { liveSamples } from '../watchdog.ts';

export const WATCHER_SENSORS = ['pose', 'imu', 'tracker', 'route'] as const;

/** What a watcher knows, in the world's frame. Heights count from under it. */
interface WatcherState {
  readonly watcher: Pose;
  readonly box: FullPose;
  readonly goal: Point;
  /** How far behind the box is. */
  readonly gap: number;
  /** How far the watcher must turn, to lead the box along its route. */
  readonly offCourse: number;
}

export function watcherStates(
  context: Pick<Sensors, (typeof WATCHER_SENSORS)[number]> & Pick<Tools, 'clock'>,
): Observable<WatcherState> {
  const { pose, imu, tracker, route, clock } = context;
  return liveSamples('tracker', tracker, clock).pipe(
    withLatestFrom(liveSamples('pose', pose, clock), imu.samples$, route.samples$),
    map(([seen, watcher, { roll, pitch }, { heading, ...goal }]) => {
      const box = composeInSpace({ ...watcher, z: 0, roll, pitch }, seen);
      const offCourse = wrapAngle(leadHeading(watcher, box, goal, heading) - watcher.heading);
      return { watcher, box, goal, gap: distanceBetween(watcher, box), offCourse };
    }),
  );
}
