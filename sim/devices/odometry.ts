import { advance, ORIGIN } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import { specsOf } from '../../core/robot-model.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';
import { twistFrom, wheelsOf } from './wheels.ts';

/** It counts the wheels' turns, so it counts on while they spin against a wall, and misses being carried. */
export function simulateOdometry(spec: SpecOf<'odometry'>, { body, random, savepoint }: Mount): SimulatedDevice {
  const wheels = [...specsOf(body.model, 'base').values()].flatMap(wheelsOf);
  const radii = wheels.map(() => 1 + random.uniform(-spec.radiusError, spec.radiusError));
  const counted = wheels.map(() => 0);
  let pose = savepoint?.recall<typeof ORIGIN>() ?? ORIGIN;
  savepoint?.keep(() => pose);

  return {
    period: spec.period,
    follow(seconds) {
      if (!body.wheelSpeeds.some(Boolean)) return;
      for (let index = 0; index < radii.length; index++)
        counted[index] = ((body.wheelSpeeds[index] ?? 0) / (radii[index] as number)) * (1 + random.normal(spec.slip));
      pose = advance(pose, twistFrom(wheels, counted), seconds);
    },
    read: () => ({ x: pose.x, y: pose.y, heading: pose.heading }),
  };
}
