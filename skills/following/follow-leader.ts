import { ignoreElements, map, merge, pairwise, tap, throttleTime } from 'rxjs';
import { z } from 'zod';
import { offAxisLaw, trailLaw } from '../../algorithms/control/following-laws.ts';
import { leverOf, scaled, wheelSpeed } from '../../algorithms/control/motion-profile.ts';
import { distanceBetween, relativeTo } from '../../algorithms/geometry/pose.ts';
import { type Actuators, defineSkill, duration, exchange, length, speed, type Twist } from '../../core/index.ts';
import { requirePanCamera } from '../camera-needs.ts';
import { centrePan } from '../motion/pan-servo.ts';
import { MOTION, PERIOD, tailInputs, trackLeader } from './track-leader.ts';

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
  ends: 'never',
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

/** Seconds without a message from the leader, after which the follower stands still. */
const LEADER_SILENT_AFTER = 0.5;

const motion = z.object({ x: z.number(), y: z.number(), heading: z.number(), forward: z.number(), turn: z.number() });

/**
 * It needs no encoders, and never reverses. It runs until it is halted, and the leader runs `lead` meanwhile.
 *
 * @example { race: [follow-leader: leader, receive: arrived] }
 */
export const followLeader = defineSkill({
  name: 'follow-leader',
  summary: "Follows in another robot's path by the marker on its tail, which it keeps in view with a pan camera.",
  inputs: {
    leader: z.string().describe('The robot that runs lead.'),
    spacing: length.positive().default('30 cm').describe('From centre to centre, along the path.'),
    pace: speed.positive().default('25 cm/s').describe('The fastest that it drives to catch up.'),
    controller: z.enum(['trail', 'published']).default('trail').describe("Ours, or the thesis's off-axis point."),
    ...tailInputs,
  },
  reads: ['camera'],
  drives: ['base', 'servo'],
  ends: 'never',
  talks: ({ leader }) => [exchange('await', MOTION, leader)],
  check: requirePanCamera,
  run(context) {
    const { inputs, link, clock, report } = context;
    const { fixes$, base, leader } = trackLeader(context);
    const isPublished = inputs.controller === 'published';
    const law = (isPublished ? offAxisLaw : trailLaw)(inputs.spacing, inputs.pace);
    // The trail is known for one spacing, so our follower may go that far round a corner that hides the marker.
    const mayGoBlind = isPublished ? 0 : inputs.spacing;
    const began = clock.now();
    let goneBlind = 0;

    const reports$ = link.messages(MOTION).pipe(
      tap(({ from, data }) => {
        if (from !== inputs.leader) return;
        const { data: reported } = motion.safeParse(data);
        if (!reported) throw new Error(`${from} has sent a "${MOTION}" without its x, y, heading, forward and turn`);
        leader.add(clock.now(), reported);
      }),
    );
    const steering$ = fixes$.pipe(
      tap(({ pose, misses }) => {
        const { last } = leader;
        const silence = clock.now() - (last?.time ?? began);
        if (silence > inputs.patience) throw new Error(`it has not heard ${inputs.leader} for ${inputs.patience} s`);
        if (!pose || !last || silence > LEADER_SILENT_AFTER) return base.drive({});
        const ahead = { ...last.motion, ...leader.at(clock.now()) };
        const twist = withinReachOf(base.spec, law(pose, ahead));
        goneBlind = misses > 0 ? goneBlind + (twist.forward ?? 0) * PERIOD : 0;
        base.drive(misses > 0 && goneBlind >= mayGoBlind ? {} : twist);
        report('spacing', distanceBetween(pose, ahead));
      }),
    );
    return merge(reports$, steering$).pipe(ignoreElements());
  },
  windDown: centrePan,
});

/** The same curve, at a speed that the base can do. Dead reckoning would not know that the base had slowed it. */
function withinReachOf(base: Actuators['base']['spec'], twist: Twist): Twist {
  const turning = Math.abs(twist.turn ?? 0) / (base.topTurnRate ?? Infinity);
  return scaled(twist, 1 / Math.max(1, turning, wheelSpeed(twist, leverOf(base)) / base.topSpeed));
}
