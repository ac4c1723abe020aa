import { matchFeatures, matchPose } from '../../algorithms/control/docking-laws.ts';
import { intrinsicsOf } from '../../algorithms/vision/intrinsics.ts';
import { defineSkill } from '../../core/index.ts';
import { matching } from './shared-inputs.ts';
import { steerByMarker, steering, tellsFeatures } from './steer-by-marker.ts';
import { SIGHT_EVENTS } from './watch-marker.ts';

/** The child's `matching`. It succeeds on C3. @example { skill: match-dock, with: { mother: mother } } */
export const matchDock = defineSkill({
  name: 'match-dock',
  summary: 'Faces the dock marker from close by until the mother has turned her entrance toward it.',
  inputs: { ...steering, ...matching },
  reads: ['camera'],
  drives: ['base'],
  emits: SIGHT_EVENTS,
  talks: tellsFeatures,
  run(context) {
    const { inputs, camera } = context;
    return steerByMarker(context, { matching: true }, ({ detection, marker }) =>
      inputs.controller === 'published'
        ? matchFeatures(detection, { ...marker, offCentre: detection.u - intrinsicsOf(camera.spec).u0 }, inputs)
        : matchPose(marker, inputs),
    );
  },
});
