import { ignoreElements, map, merge, tap, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { directionTo, type Point } from '../../algorithms/geometry/pose.ts';
import { LevelRoute } from '../../algorithms/transport/level-route.ts';
import { LevelledFrame, type RoutePlanner } from '../../algorithms/transport/levelled-frame.ts';
import { PlainFirstRoute } from '../../algorithms/transport/npfd.ts';
import { defineService, resolveSpot, spot } from '../../core/index.ts';
import { liveFrames, liveSamples } from '../watchdog.ts';

export const ROUTES = {
  level: (goal) => new LevelRoute(goal),
  npfd: (goal) => new PlainFirstRoute(goal),
  straight: (goal) => ({ look: () => undefined, headingFrom: (pose) => directionTo(pose, goal) }),
} satisfies Record<string, (goal: Point) => RoutePlanner>;

/**
 * Publishes `route`, by which the watcher's skills steer.
 *
 * @example
 * services: [{ service: find-route, with: { to: depot, method: level } }]
 */
export const findRoute = defineService({
  name: 'find-route',
  summary: 'Finds the way to a goal over unknown hills, from a camera and a gyro.',
  inputs: {
    to: spot.describe('The goal.'),
    method: z
      .enum(['level', 'npfd', 'straight'])
      .default('level')
      .describe('The way of least climb, which needs depth; the published rule of the skyline; or a straight line.'),
  },
  reads: ['camera', 'imu', 'pose'],
  publishes: 'route',
  run({ inputs, camera, imu, pose, clock, place, report }) {
    const { x, y } = resolveSpot(inputs.to, place);
    const route = ROUTES[inputs.method]({ x, y });
    const looking$ = liveFrames({ camera, clock }).pipe(
      withLatestFrom(pose.samples$, liveSamples('imu', imu, clock)),
      tap(([frame, here, attitude]) => {
        const marks = route.look(new LevelledFrame(frame, camera.spec, here, attitude));
        if (marks) report('way', { time: frame.time, marks });
      }),
      ignoreElements(),
    );
    return merge(looking$, pose.samples$.pipe(map((here) => ({ heading: route.headingFrom(here), x, y }))));
  },
});
