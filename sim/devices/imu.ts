import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import type { Attitude } from '../../core/contracts/device-kinds.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

/** Its heading is the sum of the rates that it has reported. Unlike odometry, it feels being turned by a slip or a hand. */
export function simulateImu(spec: SpecOf<'imu'>, { body, random, savepoint }: Mount): SimulatedDevice {
  const drift = random.uniform(-1, 1) < 0 ? -spec.drift : spec.drift;
  const scale = 1 + random.uniform(-spec.scaleError, spec.scaleError);
  let heading = savepoint?.recall<number>() ?? 0;
  savepoint?.keep(() => heading);
  let facing = body.stance.heading;
  /** Since the last sample. */
  let [turned, elapsed] = [0, 0];

  return {
    period: spec.period,
    follow(seconds) {
      turned += wrapAngle(body.stance.heading - facing);
      elapsed += seconds;
      facing = body.stance.heading;
    },
    read(): Attitude {
      const { roll = 0, pitch = 0 } = body.stance;
      const turnRate = (elapsed && (scale * turned) / elapsed) + drift + random.normal(spec.rateNoise);
      heading = wrapAngle(heading + turnRate * elapsed);
      [turned, elapsed] = [0, 0];
      return {
        roll: roll + random.normal(spec.tiltNoise),
        pitch: pitch + random.normal(spec.tiltNoise),
        heading: wrapAngle(heading + random.normal(spec.headingNoise)),
        turnRate,
      };
    },
  };
}
