import { first, map, skipWhile, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { onTool } from '../../algorithms/control/arm-kinematics.ts';
import { findRings, locateRing } from '../../algorithms/vision/ring-marker.ts';
import { defineSkill } from '../../core/contracts/define-skill.ts';
import { position } from '../../core/world/appearance.ts';
import { liveFrames } from '../silence.ts';
import { ringSight } from './shared-inputs.ts';

/** One look for `find-item`, in the first picture that is taken from now on. The arm must be at rest. */
export const lookForRings = defineSkill({
  name: 'look-for-rings',
  summary: "Finds the rings that an arm's camera sees.",
  inputs: { diameter: ringSight.diameter, colour: ringSight.colour },
  outputs: { rings: z.array(position).describe("Their centres, in the robot's frame.") },
  reads: ['camera', 'arm'],
  run(context) {
    const { inputs, camera, arm, clock } = context;
    const { at, facing, tilt } = camera.spec;
    const began = clock.now();
    return liveFrames(context).pipe(
      skipWhile(({ time }) => time < began),
      withLatestFrom(arm.samples$),
      first(),
      map(([frame, tool]) => {
        const place = onTool(arm.spec, tool, at);
        const lens = { ...place, heading: place.heading + facing, tilt: tilt + tool.pitch };
        const rings = findRings(frame, inputs.colour);
        return { rings: rings.flatMap((ring) => locateRing(ring, camera.spec, lens, inputs.diameter) ?? []) };
      }),
    );
  },
});
