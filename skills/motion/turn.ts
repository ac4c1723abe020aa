import { turnBy } from '../../algorithms/control/manoeuvres.ts';
import { angle, defineSkill } from '../../core/index.ts';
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
