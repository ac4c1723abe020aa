import { z } from 'zod';
import { matchFeatures, matchPose } from '../../algorithms/control/docking-laws.ts';
import { intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import { defineSkill } from '../../core/define-skill.ts';
import { angle, length, speed } from '../../core/quantities.ts';
import { steerByMarker, steering, tellsFeatures } from './steer-by-marker.ts';
import { SIGHT_EVENTS } from './watch-marker.ts';

/** The child's `matching`. It succeeds on C3. @example { skill: match-dock, with: { mother: mother } } */
export const matchDock = defineSkill({
  name: 'match-dock',
  summary: 'Faces the dock marker from close by until the mother has turned her entrance toward it.',
  inputs: {
    ...steering,
    pace: speed.positive().default('0.1 m/s').describe('Filtered: its top speed, forward or backward.'),
    standoff: length.positive().default('62 cm').describe('Filtered: how far from the marker the camera waits.'),
    angleTolerance: angle.positive().default('1 deg').describe('Filtered: how far askew still counts as lined up.'),
    creep: speed.positive().default('5 cm/s').describe('Published: how fast it creeps.'),
    entryWidth: z.number().positive().default(216).describe("Published: s_e, the marker's least width, in pixels."),
    centreTolerance: z.number().positive().default(5).describe('Published: du, in pixels.'),
    slopeTolerance: z.number().positive().default(0.01).describe('Published: dk.'),
  },
  reads: ['camera'],
  drives: ['base'],
  emits: SIGHT_EVENTS,
  talks: tellsFeatures,
  run(context) {
    const { inputs, camera } = context;
    return steerByMarker(context, { matching: true }, ({ sighting, marker }) =>
      inputs.controller === 'published'
        ? matchFeatures(sighting, { ...marker, offCentre: sighting.u - intrinsicsOf(camera.spec).u0 }, inputs)
        : matchPose(marker, inputs),
    );
  },
});
