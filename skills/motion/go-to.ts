import { route } from '../../algorithms/control/manoeuvres.ts';
import { defineSkill, resolveSpot, spot } from '../../core/index.ts';
import { goalInputs } from './shared-inputs.ts';
import { steer } from './steer.ts';

/**
 * It plans no way round obstacles, as `navigate-to` does. Two wheels turn to face the place first; an omnidirectional base slides there.
 *
 * @example { go-to: charger }
 */
export const goTo = defineSkill({
  name: 'go-to',
  summary: 'Drives straight to a place by its pose, and turns to the heading of the place if it has one.',
  inputs: { to: spot.describe("A place's name, or coordinates."), ...goalInputs },
  reads: ['pose'],
  drives: ['base'],
  run: (context) => steer(context, 'pose', route([resolveSpot(context.inputs.to, context.place)], context.inputs)),
});
