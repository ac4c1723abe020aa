import type { FullPose, Pose, Twist } from '../../core/values/pose.ts';
import { wrapAngle } from '../geometry/angles.ts';
import { bearingTo, distanceBetween, isApart, ORIGIN } from '../geometry/pose.ts';
import { relativeInSpace } from '../geometry/rotation.ts';
import { limit, meanOf } from '../numbers.ts';
import type { Side } from './pushing.ts';

/** Radians a second for each radian off, and at most. */
const [TURN_GAIN, FASTEST_TURN] = [3, 0.8];
/** Radians. It sets off only when it faces its way this nearly. */
const FACING = 0.35;
/** Metres and radians: how near a staging point is near enough. Both are well above the tracker's noise. */
const [STAGED, SQUARE] = [0.06, 0.06];
/** Metres. Closing in, it steers for the point on its line this far ahead. */
const LOOK_AHEAD = 0.25;
/** Metres from its place at which a pusher is in it. That allows for a camera that sits askew. */
const TOUCHING = 0.05;
/** Metres a second: the least speed at which it closes in. */
const CREEP = 0.04;
/** Metres a second for each metre that is left. */
const SLOWING = 1;

interface Formation {
  readonly side: Side;
  /** Between the two pushers' centres. */
  readonly spacing: number;
  /** From the box's centre back to a pusher's, when they touch: half of the two lengths together. */
  readonly reach: number;
}

/** Yang et al., equations 9 and 10: a virtual target in the box's frame, `behind` the pushing place. */
export const virtualTarget = ({ side, spacing, reach }: Formation, behind = 0): Pose => ({
  x: -reach - behind,
  y: side === 'left' ? spacing / 2 : -spacing / 2,
  heading: 0,
});

/** A pusher's pose in the plane of the box, with all of its roll, pitch and yaw, from the box's pose in its own frame. */
export const poseByBox = (box: FullPose): Pose => relativeInSpace(box, { ...ORIGIN, z: 0 });

/** Steers by a pusher's pose in the box's frame. Nothing means that it is there. */
export type Approach = (pose: Pose) => Twist | undefined;

const turnBy = (angle: number): number => limit(TURN_GAIN * angle, FASTEST_TURN);

/** The second target: onto its line, behind its place, and square to the box. */
export function stageAt(target: Pose, pace: number): Approach {
  let hasArrived = false;
  return (pose) => {
    hasArrived ||= distanceBetween(pose, target) < STAGED;
    const off = hasArrived ? wrapAngle(target.heading - pose.heading) : bearingTo(pose, target);
    if (hasArrived) return Math.abs(off) < SQUARE ? undefined : { turn: turnBy(off) };
    return { forward: Math.abs(off) < FACING ? pace : 0, turn: turnBy(off) };
  };
}

/** The third: along that line, until it touches. */
export function closeOn(target: Pose, pace: number): Approach {
  return (pose) => {
    const left = target.x - pose.x;
    if (left < TOUCHING) return undefined;
    // Over the last of the way it only squares up, or a corner would touch first.
    const aim = left > LOOK_AHEAD / 2 ? Math.atan2(target.y - pose.y, LOOK_AHEAD) : 0;
    return { forward: Math.min(pace, CREEP + SLOWING * left), turn: turnBy(wrapAngle(aim - pose.heading)) };
  };
}

export function meanPose(poses: readonly Pose[]): Pose {
  const sin = meanOf(poses, ({ heading }) => Math.sin(heading));
  const cos = meanOf(poses, ({ heading }) => Math.cos(heading));
  return { x: meanOf(poses, ({ x }) => x), y: meanOf(poses, ({ y }) => y), heading: Math.atan2(sin, cos) };
}

/** Yang et al., equation 8: a pusher slips if its pose changes in each of `samples` in a row. A steady offset is no slip. */
export function detectSlip(distance: number, angle: number, samples: number): (pose: Pose) => boolean {
  let previous: Pose | undefined;
  let changes = 0;
  return (pose) => {
    changes = previous && isApart(previous, pose, distance, angle) ? changes + 1 : 0;
    previous = pose;
    return changes >= samples;
  };
}
