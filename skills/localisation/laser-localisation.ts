import { EMPTY, filter, map, merge } from 'rxjs';
import { z } from 'zod';
import { compose, relativeTo } from '../../algorithms/geometry/pose.ts';
import { createScanMatcher, MATCHERS } from '../../algorithms/scan-matching/matchers.ts';
import { defineService, duration, length, type Pose } from '../../core/index.ts';
import { failWhenSilent } from '../watchdog.ts';
import { resumablePose, startInput } from './resumable-pose.ts';

/** Seconds that a lidar may take to spin up and give its first scan. */
const START_UP = 15;

/**
 * It needs no map: it makes one as it goes, in the frame in which the robot stands at `start`.
 *
 * @example services: [{ laser-localisation: home }]
 */
export const laserLocalisation = defineService({
  name: 'laser-localisation',
  summary: 'Publishes the pose by matching laser scans, fused with odometry.',
  inputs: {
    start: startInput,
    matcher: z.enum(MATCHERS).default('surfaces').describe("Ours, or the thesis's segments and key scan."),
    using: z.enum(['both', 'laser', 'encoders']).default('both').describe('Leaves one sensor out, for comparison.'),
    ignoreWithin: length
      .nonnegative()
      .default('30 cm')
      .describe('A nearer return is mostly its own load or a teammate, and is left out.'),
    latency: duration.default(0).describe('How much later than the odometry of the same moment a scan arrives.'),
    silence: duration.positive().default('2 s').describe('It fails if the laser gives no scan for this long.'),
  },
  reads: ['laser', 'odometry'],
  publishes: 'pose',
  run: (context) =>
    resumablePose(context, (start) => {
      const { inputs, laser, odometry, clock, report } = context;
      const { using, latency, silence } = inputs;
      const matcher = createScanMatcher(inputs.matcher, start);
      /** The odometry since the newest sample that a scan could still belong to. */
      const history: { readonly time: number; readonly pose: Pose }[] = [];
      /** The pose at the last scan, and the odometry then. Until the first scan nothing is published, so nothing drives. */
      let fix: { readonly pose: Pose; odometryPose: Pose | undefined } | undefined =
        using === 'encoders' ? { pose: start, odometryPose: undefined } : undefined;

      const trimHistory = (): void => {
        while ((history[1]?.time ?? Infinity) <= clock.now() - latency) history.shift();
      };
      const odometry$ = odometry.samples$.pipe(
        map((pose) => {
          history.push({ time: clock.now(), pose });
          trimHistory();
          if (fix) fix.odometryPose ??= pose;
        }),
      );
      const scanned$ = laser.samples$.pipe(
        failWhenSilent('laser', clock.scheduler, silence, Math.max(START_UP, silence)),
        map((scan) => {
          trimHistory();
          const odometryPose = history[0]?.pose;
          const minRange = Math.max(scan.minRange, inputs.ignoreWithin);
          fix = { pose: matcher.track({ ...scan, minRange }, odometryPose), odometryPose };
          report('scan fit', matcher.fit);
        }),
      );
      return merge(using === 'laser' ? EMPTY : odometry$, using === 'encoders' ? EMPTY : scanned$).pipe(
        map(() => {
          const now = history.at(-1)?.pose;
          return fix?.odometryPose && now ? compose(fix.pose, relativeTo(fix.odometryPose, now)) : fix?.pose;
        }),
        filter((pose) => pose !== undefined),
      );
    }),
});
