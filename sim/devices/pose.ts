import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulatePose(spec: SpecOf<'pose'>, { body, random }: Mount): SimulatedDevice {
  return {
    period: spec.period,
    read: () => ({
      x: body.stance.x + random.normal(spec.positionNoise),
      y: body.stance.y + random.normal(spec.positionNoise),
      heading: wrapAngle(body.stance.heading + random.normal(spec.headingNoise)),
    }),
  };
}
