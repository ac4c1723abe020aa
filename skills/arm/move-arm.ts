import {
  first,
  ignoreElements,
  map,
  merge,
  type Observable,
  switchMap,
  takeWhile,
  tap,
  throwError,
  timeout,
} from 'rxjs';
import { z } from 'zod';
import { checkArmCommand, folded, toolPoseOf } from '../../algorithms/control/arm-kinematics.ts';
import { angle, defineSkill, type SkillContext, speed } from '../../core/index.ts';
import type { ArmCommand, ArmState, ToolPose } from '../../devices/specs.ts';
import { cupPlace } from './shared-inputs.ts';

/** Seconds between two points of a straight move. */
const PERIOD = 0.04;
/** Metres, and radians of pitch. */
const THERE = 1e-4;
/** Seconds. An arm that has given no sign of moving for this long is blocked. */
const BLOCKED_AFTER = 1;

const inputs = {
  azimuth: cupPlace.shape.azimuth.optional(),
  reach: cupPlace.shape.reach.optional(),
  height: cupPlace.shape.height.optional(),
  pitch: angle.optional().describe('How far the tool swings out from straight down.'),
  suction: z.boolean().optional().describe('Whether the cup holds what it touches.'),
  pace: speed
    .positive()
    .optional()
    .describe('With it, height, reach and azimuth change evenly at this speed. Without, the joints do.'),
  untilContact: z.boolean().default(false).describe('Whether it stops where the contact switch closes.'),
};

const distance = (from: ToolPose, to: ToolPose): number =>
  Math.hypot((to.azimuth - from.azimuth) * to.reach, to.reach - from.reach, to.height - from.height);

/**
 * Whatever is left out stays as it is. A pose beyond the joints' limits fails before anything moves.
 *
 * @example { move-arm: { azimuth: 90 deg, reach: 30 cm, height: 20 cm } }
 */
export const moveArm = defineSkill({
  name: 'move-arm',
  summary: "Moves an arm's cup in cylinder coordinates, and fails if the arm is blocked.",
  inputs,
  outputs: {
    at: cupPlace.describe('Where the cup has stopped.'),
    contact: z.boolean().describe('Whether it touches or holds something.'),
  },
  reads: ['arm'],
  drives: ['arm'],
  check({ inputs: { azimuth, reach, height, pitch }, arm }) {
    // What is left out depends on where the arm is by then.
    if (azimuth === undefined || reach === undefined || height === undefined || pitch === undefined) return;
    checkArmCommand('its arm', arm.spec, { azimuth, reach, height, pitch, suction: false });
  },
  run: (context) =>
    context.arm.samples$.pipe(
      first(),
      switchMap((from) => travel(context, from)),
      timeout({
        each: BLOCKED_AFTER * 1000,
        scheduler: context.clock.scheduler,
        with: ({ seen }) => throwError(() => new Error(seen > 0 ? 'its arm is blocked' : 'its arm gives no sample')),
      }),
      map(({ azimuth, reach, height, contact }) => ({ at: { azimuth, reach, height }, contact })),
    ),
});

/** Each state of the arm on its way. */
function travel(context: SkillContext<typeof inputs, 'arm', 'arm'>, from: ArmState): Observable<ArmState> {
  const { inputs, arm, clock } = context;
  const { azimuth = from.azimuth, reach = from.reach, height = from.height, pitch = from.pitch } = inputs;
  const { suction = from.suction } = inputs;
  const { waist } = checkArmCommand('its arm', arm.spec, { azimuth, reach, height, pitch, suction });
  const goal = { azimuth: waist, reach, height, pitch, suction };
  const [began, seconds] = [clock.now(), distance(from, goal) / (inputs.pace ?? Infinity)];
  const poseAt = (time: number): ArmCommand => {
    const share = (time - began + PERIOD) / seconds;
    const between = (axis: keyof ToolPose): number => from[axis] + share * (goal[axis] - from[axis]);
    if (share >= 1) return goal;
    return {
      ...goal,
      azimuth: between('azimuth'),
      reach: between('reach'),
      height: between('height'),
      pitch: between('pitch'),
    };
  };
  const isThere = (state: ArmState): boolean =>
    !state.moving && state.suction === suction && distance(state, goal) + Math.abs(state.pitch - pitch) < THERE;

  arm.moveTo(poseAt(began));
  const commands$ = clock.every(PERIOD).pipe(
    takeWhile((time) => time - began < seconds),
    tap((time) => arm.moveTo(poseAt(time))),
    ignoreElements(),
  );
  return merge(commands$, arm.samples$).pipe(
    takeWhile((state) => !isThere(state) && !(inputs.untilContact && state.contact), true),
  );
}

/**
 * Stows the arm before the robot drives.
 *
 * @example { skill: fold-arm }
 */
export const foldArm = defineSkill({
  name: 'fold-arm',
  summary: 'Draws an arm in as far as it goes, for driving.',
  reads: ['arm'],
  drives: ['arm'],
  run: ({ inputs, arm, run }) => run(moveArm, { ...inputs, ...toolPoseOf(arm.spec, folded(arm.spec)) }),
});
