import { ignoreElements, map, pairwise, tap, throttleTime } from 'rxjs';
import { z } from 'zod';
import { relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineSkill, duration, exchange } from '../../core/index.ts';
import { MOTION } from './track-leader.ts';

/**
 * It drives nothing and runs until it is halted, so put it in a race with any motion.
 *
 * @example { race: [lead: follower, follow-path: [{ line: 1 m }, { arc: 90 deg, radius: 50 cm }]] }
 */
export const lead = defineSkill({
  name: 'lead',
  summary: 'Keeps telling a follower where its wheels have taken it, and how fast they turn.',
  inputs: {
    follower: z.string().describe('The robot that runs follow-leader.'),
    every: duration.positive().default('90 ms').describe('The least time between two messages.'),
  },
  reads: ['odometry'],
  talks: ({ follower }) => [exchange('send', MOTION, follower)],
  run: ({ inputs, odometry, link, clock }) =>
    odometry.samples$.pipe(
      throttleTime(inputs.every * 1000, clock.scheduler),
      map((pose) => ({ pose, time: clock.now() })),
      pairwise(),
      tap(([before, { pose, time }]) => {
        const [step, seconds] = [relativeTo(before.pose, pose), time - before.time];
        const { x, y, heading } = pose;
        link.send(inputs.follower, MOTION, { x, y, heading, forward: step.x / seconds, turn: step.heading / seconds });
      }),
      ignoreElements(),
    ),
});
