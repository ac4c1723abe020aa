import { turnBy } from '../../algorithms/control/manoeuvres.ts';
import { angle, defineSkill, duration } from '../../core/index.ts';
import { angleTolerance, controlInputs, rate } from './shared-inputs.ts';
import { steer } from './steer.ts';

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
