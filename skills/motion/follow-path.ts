import { switchMap } from 'rxjs';
import { z } from 'zod';
import type { Avoidance } from '../../algorithms/avoidance/swerve.ts';
import { face } from '../../algorithms/control/manoeuvres.ts';
import type { MotionProgress } from '../../algorithms/control/motion-controller.ts';
import { trackPath } from '../../algorithms/control/track-path.ts';
import { arc, endOf, line, type Segment } from '../../algorithms/geometry/path.ts';
import { compose, distanceBetween } from '../../algorithms/geometry/pose.ts';
import {
  acceleration,
  angle,
  angularSpeed,
  defineSkill,
  length,
  type Pose,
  resolveSpot,
  type Spot,
  spot,
  type Twist,
} from '../../core/index.ts';
import { firstPose } from '../watchdog.ts';
import { goalInputs } from './shared-inputs.ts';
import { recallMove, steer } from './steer.ts';

/** One part of a path, as a mission writes it or as a planner gives it. */
const leg = z.union(
  [
    z.strictObject({ line: length.nonnegative().describe('Straight on for this far.') }),
    z.strictObject({
      arc: angle.describe('Round a curve by this angle, which is positive to the left.'),
      radius: length.positive().describe("The curve's radius."),
    }),
    z.strictObject({ to: spot.describe('Straight to a place, after turning on the spot if need be.') }),
    z.strictObject({
      start: z.object({ x: length, y: length, heading: angle }).describe("Where a planner's segment starts."),
      length: length.nonnegative().describe('How long it is.'),
      curvature: z.number().describe('One over its radius in metres: positive to the left, and zero for a line.'),
    }),
  ],
  { error: 'Write { line: 2 m }, { arc: 90 deg, radius: 1 m } or { to: a place }. A length cannot be negative.' },
);

/** Lays legs end to end. */
export function pathOf(legs: readonly z.output<typeof leg>[], from: Pose, place: (name: string) => Spot): Segment[] {
  const segmentOf = (next: z.output<typeof leg>, start: Pose): Segment => {
    if ('start' in next) return next;
    if ('arc' in next) return arc(start, next.radius, next.arc);
    const end = 'line' in next ? compose(start, { x: next.line, y: 0 }) : resolveSpot(next.to, place);
    return distanceBetween(start, end) > 0 ? line(start, end) : { start, length: 0, curvature: 0 };
  };
  const path: Segment[] = [];
  for (const next of legs) path.push(segmentOf(next, path.length > 0 ? endOf(path.at(-1) as Segment) : from));
  return path;
}

const MOST_LEGS = 10_000;

const INPUTS = {
  path: z.array(leg).max(MOST_LEGS).describe('Its legs, each of which starts where the one before ends.'),
  from: spot.optional().describe('Where the path starts. Where the robot is, and the way that it faces, if left out.'),
  heading: angle.optional().describe('The heading that it turns to at the end, if any.'),
  controller: z.enum(['feed-forward', 'pid']).default('feed-forward').describe('Ours, or the published one.'),
  ...goalInputs,
  rate: angularSpeed.positive().default('180 deg/s').describe('The fastest that it turns.'),
  tolerance: length.positive().default('2 cm').describe("How near is there. Keep it well above the pose's noise."),
  acceleration: acceleration.positive().default('1 m/s^2').describe('How fast it speeds up and slows along the path.'),
  cornering: acceleration.positive().default('4 m/s^2').describe('The greatest acceleration across the path.'),
};

/** `follow-path` for a planner, which may have it swerve and slow, and carry on from a command without a stop. */
export const pathFollower = ({
  avoidance,
  underWay,
}: {
  avoidance?: Avoidance | undefined;
  underWay?: Twist | undefined;
}) =>
  defineSkill({
    name: 'follow-path',
    summary: 'Tracks a path of lines and arcs by its pose, and stops at the end.',
    inputs: INPUTS,
    reads: ['pose'],
    mayRead: ['movers'],
    drives: ['base'],
    run(context) {
      const { inputs, base, place, checkpoint } = context;
      const { topAcceleration = 2 * inputs.acceleration } = base.spec;
      const from = inputs.from === undefined ? undefined : resolveSpot(inputs.from, place);
      const began = (from ? checkpoint.recall<MotionProgress | null>() : recallMove<MotionProgress>(checkpoint, false))
        ?.start;
      if (!began) checkpoint.keep(() => null);
      base.drive(underWay ?? {});
      return firstPose(context, Math.max(inputs.patience, inputs.silence)).pipe(
        switchMap((now) => {
          const here = began ?? now;
          const path = pathOf(inputs.path, { ...(from ?? here), heading: from?.heading ?? here.heading }, place);
          const turn = inputs.heading === undefined ? [] : [face(inputs.heading, inputs.headingTolerance)];
          const wheels = { ...inputs, acceleration: topAcceleration };
          const tracking = trackPath(path, { ...inputs, avoidance, isUnderWay: underWay !== undefined });
          return steer({ ...context, inputs: wheels, underWay }, 'pose', [...tracking, ...turn]);
        }),
      );
    },
  });

/**
 * It slows for curves, stops and turns at corners, and goes round nothing.
 *
 * @example { follow-path: { path: [{ line: 2 m }, { arc: 90 deg, radius: 1 m }, { to: gate }], pace: 2 m/s } }
 */
export const followPath = pathFollower({});
