import { filter, first, tap } from 'rxjs';
import { gainFor, leverOf } from '../../algorithms/control/motion-profile.ts';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { directionTo, ORIGIN } from '../../algorithms/geometry/pose.ts';
import { limit } from '../../algorithms/numbers.ts';
import { angularSpeed, defineSkill } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { PanServo } from '../motion/pan-servo.ts';
import { blindLeastSpeed, pulsedDrive } from '../motion/pulsed-drive.ts';
import { tailInputs, watchTail } from './track-leader.ts';

/** The marker is ahead once it is this near the camera's axis. */
const AHEAD = toRadians(5);

/** It searches until it is halted. @example { skill: find-leader, timeout: 30 s } */
export const findLeader = defineSkill({
  name: 'find-leader',
  summary: "Turns in place until the marker on a leader's tail is straight ahead.",
  inputs: {
    rate: angularSpeed.default('45 deg/s').describe('How fast it turns: to the left if positive.'),
    markerHeight: tailInputs.markerHeight,
  },
  reads: ['camera'],
  drives: ['base', 'servo'],
  check: requireCalibratedCamera,
  run(context) {
    const { inputs, camera, base, servo, clock } = context;
    const pan = new PanServo(servo, clock);
    const gain = gainFor(base.spec.lag, camera.spec.period + camera.spec.latency);
    const rate = Math.abs(inputs.rate);
    const drive = pulsedDrive(context);
    drive({});
    return watchTail(context).pipe(
      filter(({ time }) => pan.angleAt(time) !== undefined),
      tap(({ marker }) => {
        const turn = marker ? limit(gain * directionTo(ORIGIN, marker), rate) : inputs.rate;
        drive({ turn }, blindLeastSpeed(base.spec, { turn }, rate * leverOf(base.spec)));
      }),
      first(({ marker }) => marker !== undefined && Math.abs(directionTo(ORIGIN, marker)) < AHEAD),
    );
  },
});
