import { z } from 'zod';
import { route } from '../../algorithms/control/manoeuvres.ts';
import { defineSkill, length, resolveSpot, spot } from '../../core/index.ts';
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

/**
 * After a halt it starts again from the first. For a round that keeps its place, put `go-to` in a resumable `for-each`.
 *
 * @example { follow-waypoints: [gate, { x: 2 m, y: 1 m }, home] }
 */
export const followWaypoints = defineSkill({
  name: 'follow-waypoints',
  summary: 'Drives through places in order by its pose, and stops at the last.',
  inputs: {
    through: z.array(spot).describe("Places' names or coordinates. Only the last one's heading counts."),
    passWithin: length.positive().default('15 cm').describe('How near it comes to each place before the last.'),
    ...goalInputs,
  },
  reads: ['pose'],
  drives: ['base'],
  run(context) {
    const spots = context.inputs.through.map((waypoint) => resolveSpot(waypoint, context.place));
    return steer(context, 'pose', route(spots, context.inputs));
  },
});
