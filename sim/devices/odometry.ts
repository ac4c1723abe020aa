import { advance, ORIGIN } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import { specsOf } from '../../core/world/robot-model.ts';
import { noiseScale } from '../step.ts';
import { passiveWheels } from './passive-wheels.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';
import { twistFrom, wheelSpeedsFor, wheelsOf } from './wheels.ts';

/** On the driven wheels it counts on while they spin against a wall, and misses being carried. */
export function simulateOdometry(spec: SpecOf<'odometry'>, mount: Mount): SimulatedDevice {
  const { body, random, savepoint } = mount;
  const bases = [...specsOf(body.model, 'base').values()];
  const wheels = bases.flatMap(wheelsOf);
  const roll = spec.passive && passiveWheels(spec.passive, bases[0]?.topSpeed ?? 0, mount);
  const radii = wheels.map(() => 1 + random.uniform(-spec.radiusError, spec.radiusError));
  const counted = wheels.map(() => 0);
  let pose = savepoint?.recall<typeof ORIGIN>() ?? ORIGIN;
  savepoint?.keep(() => pose);

  return {
    period: spec.period,
    follow(seconds) {
      const rolled = roll?.(seconds);
      if (roll ? !rolled : !body.wheelSpeeds.some(Boolean)) return;
      const speeds = rolled ? wheelSpeedsFor(wheels, rolled) : body.wheelSpeeds;
      const slip = spec.slip * noiseScale(seconds);
      for (let index = 0; index < radii.length; index++)
        counted[index] = ((speeds[index] ?? 0) / (radii[index] as number)) * (1 + random.normal(slip));
      const twist = twistFrom(wheels, counted);
      pose = advance(pose, rolled ? { ...twist, sideways: rolled.sideways } : twist, seconds);
    },
    read: () => ({ x: pose.x, y: pose.y, heading: pose.heading }),
  };
}
