import { map, type Observable, tap, withLatestFrom } from 'rxjs';
import { PoseHistory } from '../../algorithms/estimation/pose-history.ts';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { distanceBetween, type Point, relativeTo } from '../../algorithms/geometry/pose.ts';
import { composeInSpace } from '../../algorithms/geometry/rotation.ts';
import { leadHeading } from '../../algorithms/transport/pushing.ts';
import type { FullPose, Pose, Sensors, Tools } from '../../core/index.ts';
import { liveSamples } from '../watchdog.ts';
import { sightings } from './sightings.ts';

export const WATCHER_SENSORS = ['pose', 'imu', 'tracker', 'route'] as const;

/** What a watcher knows, in the world's frame. Heights count from under it. */
interface WatcherState {
  readonly watcher: Pose;
  readonly box: FullPose;
  readonly goal: Point;
  /** How far behind the box is. */
  readonly gap: number;
  /** How far the watcher is before the box, along the box's axis. */
  readonly ahead: number;
  /** How far the watcher must turn, to lead the box along its route. */
  readonly offCourse: number;
}

/** One for each sample of its pose, since frames come more seldom. It is `undefined` while the box is out of sight. */
export function watcherStates(
  context: Pick<Sensors, (typeof WATCHER_SENSORS)[number]> & Pick<Tools, 'clock'>,
): Observable<WatcherState | undefined> {
  const { pose, imu, route, clock } = context;
  const history = new PoseHistory();
  return liveSamples('pose', pose, clock).pipe(
    tap(({ x, y, heading }) => history.add(clock.now(), { x, y, heading, forward: 0, turn: 0 })),
    withLatestFrom(sightings(context), imu.samples$, route.samples$),
    map(([watcher, seen, { roll, pitch }, { heading, ...goal }]) => {
      if (!seen) return undefined;
      const box = composeInSpace({ ...history.at(seen.time), z: 0, roll, pitch }, seen.box);
      const offCourse = wrapAngle(leadHeading(watcher, box, goal, heading) - watcher.heading);
      return { watcher, box, goal, gap: distanceBetween(watcher, box), ahead: relativeTo(box, watcher).x, offCourse };
    }),
  );
}
