import { approach } from '../../algorithms/control/docking-laws.ts';
import { defineSkill, length, speed } from '../../core/index.ts';
import { steerByMarker, steering, tellsFeatures } from './steer-by-marker.ts';
import { SIGHT_EVENTS } from './watch-marker.ts';

/** The child's `approaching`. It succeeds on C2. @example { skill: approach-dock, with: { pace: 0.1 m/s } } */
export const approachDock = defineSkill({
  name: 'approach-dock',
  summary: "Drives at the dock marker, keeping it in the middle of the picture, as far as the bay's neighbourhood.",
  inputs: {
    ...steering,
    pace: speed.positive().default('0.2 m/s').describe('How fast it drives.'),
    neighbourhood: length.positive().default('75 cm').describe('It ends with the camera this near to the marker.'),
  },
  reads: ['camera'],
  drives: ['base'],
  emits: SIGHT_EVENTS,
  talks: tellsFeatures,
  run: (context) => steerByMarker(context, { matching: false }, ({ marker }) => approach(marker, context.inputs)),
});
