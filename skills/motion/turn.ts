import { turnBy } from '../../algorithms/control/manoeuvres.ts';
import { angle, defineSkill, duration } from '../../core/index.ts';
import { angleTolerance, controlInputs, rate } from './shared-inputs.ts';
import { steer } from './steer.ts';

/**
 * Turns on the spot. A positive angle is to the left.
 *
 * @example { turn: -90 deg }
 */
export const turn = defineSkill({
  name: 'turn',
  summary: 'Turns on the spot through an angle by odometry, and comes to rest.',
  inputs: {
    angle: angle.describe('How far: to the left if positive. It may be more than a whole turn.'),
    rate,
    tolerance: angleTolerance,
    ...controlInputs,
  },
  reads: ['odometry'],
  drives: ['base'],
  repeatable: true,
  run: (context) => steer(context, 'odometry', [turnBy(context.inputs.angle, context.inputs.tolerance)]),
});

/**
 * Sweeps the whole robot from side to side, so that its sensors see more.
 *
 * @example { look-around: 45 deg }
 */
export const lookAround = defineSkill({
  name: 'look-around',
  summary: 'Turns to the left, then to the right, then back to its first heading, by odometry.',
  inputs: {
    sweep: angle.positive().default('60 deg').describe('How far it turns to each side.'),
    pause: duration.default('0.5 s').describe('How long it looks to each side.'),
    rate,
    tolerance: angleTolerance,
    ...controlInputs,
  },
  reads: ['odometry'],
  drives: ['base'],
  repeatable: true,
  run(context) {
    const { sweep, pause, tolerance } = context.inputs;
    const looks = [sweep, -sweep].map((side) => turnBy(side, tolerance, pause));
    return steer(context, 'odometry', [...looks, turnBy(0, tolerance)]);
  },
});
