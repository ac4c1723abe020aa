import { compose } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import { isPainted } from '../floor-lines.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateFloor({ sensors, period }: SpecOf<'floor'>, { body, world }: Mount): SimulatedDevice {
  const spots = Object.entries(sensors);
  const { lines } = world;
  return {
    period,
    read: () =>
      Object.fromEntries(spots.map(([name, at]) => [name, !!lines && isPainted(lines, compose(body.stance, at))])),
  };
}
