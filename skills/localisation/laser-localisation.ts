import { EMPTY, filter, map, merge } from 'rxjs';
import { z } from 'zod';
import { compose, relativeTo } from '../../algorithms/geometry/pose.ts';
import { createTracker, MATCHERS } from '../../algorithms/laser/trackers.ts';
import { defineService, duration, length, type Pose, spot } from '../../core/index.ts';
import { failWhenSilent } from '../watchdog.ts';
import { keptPose } from './resumable-pose.ts';

/** Seconds that a laser may take to spin up and give its first scan. */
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
    start: spot.optional().describe('Where the robot stands at first. The origin, facing along x, if left out.'),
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
    keptPose(context, (start) => {
      const { inputs, laser, odometry, clock, report } = context;
      const { using, latency, silence } = inputs;
      const tracker = createTracker(inputs.matcher, start);
      /** The counts since the newest that a scan could still belong to. */
      const counts: { readonly time: number; readonly pose: Pose }[] = [];
      /** The pose at the last scan, and the count then. Until the first scan nothing is published, so nothing drives. */
      let fix: { readonly pose: Pose; counted: Pose | undefined } | undefined =
        using === 'encoders' ? { pose: start, counted: undefined } : undefined;

      const dropOldCounts = (): void => {
        while ((counts[1]?.time ?? Infinity) <= clock.now() - latency) counts.shift();
      };
      const counted$ = odometry.samples$.pipe(
        map((pose) => {
          counts.push({ time: clock.now(), pose });
          dropOldCounts();
          if (fix) fix.counted ??= pose;
        }),
      );
      const scanned$ = laser.samples$.pipe(
        failWhenSilent('laser', clock.scheduler, silence, Math.max(START_UP, silence)),
        map((scan) => {
          dropOldCounts();
          const counted = counts[0]?.pose;
          const minRange = Math.max(scan.minRange, inputs.ignoreWithin);
          fix = { pose: tracker.track({ ...scan, minRange }, counted), counted };
          report('scan fit', tracker.fit);
        }),
      );
      return merge(using === 'laser' ? EMPTY : counted$, using === 'encoders' ? EMPTY : scanned$).pipe(
        map(() => {
          const now = counts.at(-1)?.pose;
          return fix?.counted && now ? compose(fix.pose, relativeTo(fix.counted, now)) : fix?.pose;
        }),
        filter((pose) => pose !== undefined),
      );
    }),
});
