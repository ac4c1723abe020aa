import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { relativeInSpace } from '../../algorithms/geometry/rotation.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { FullPose } from '../../core/values/pose.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** It measures from the middle of one underside to the middle of the other, and never loses sight. */
export function simulateTracker(spec: SpecOf<'tracker'>, { body, space, random }: Mount): SimulatedDevice {
  const target = space.body(spec.target);
  return {
    period: spec.period,
    read(): FullPose {
      const { x, y, z, roll, pitch, heading } = relativeInSpace(body.stance, target.stance);
      return {
        x: x + random.normal(spec.positionNoise),
        y: y + random.normal(spec.positionNoise),
        z: z + random.normal(spec.positionNoise),
        roll: roll + random.normal(spec.angleNoise),
        pitch: pitch + random.normal(spec.angleNoise),
        heading: wrapAngle(heading + random.normal(spec.angleNoise)),
      };
    },
  };
}
