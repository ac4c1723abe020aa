import { straight } from '../../algorithms/control/manoeuvres.ts';
import { defineSkill, length } from '../../core/index.ts';
import { controlInputs, pace } from './shared-inputs.ts';
import { steer } from './steer.ts';

/**
 * Odometry counts wheels that spin against a wall as progress. A closed bumper makes that a failure.
 *
 * @example { drive: 1 m }
 */
export const drive = defineSkill({
  name: 'drive',
  summary: 'Drives a distance by odometry, holding its heading, and comes to rest.',
  inputs: {
    distance: length.describe('How far: backwards if negative.'),
    pace,
    tolerance: length.positive().default('5 mm').describe('How near the distance is near enough.'),
    ...controlInputs,
  },
  reads: ['odometry'],
  drives: ['base'],
  repeatable: true,
  run: (context) => steer(context, 'odometry', [straight(context.inputs.distance, context.inputs.tolerance)]),
});
