import { z } from 'zod';
import { route } from '../../algorithms/control/manoeuvres.ts';
import { defineSkill, length, resolveSpot, spot } from '../../core/index.ts';
import { goalInputs } from './shared-inputs.ts';
import { steer } from './steer.ts';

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
