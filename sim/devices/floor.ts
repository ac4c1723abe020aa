import { isPainted } from '../../algorithms/geometry/line-grid.ts';
import { compose } from '../../algorithms/geometry/pose.ts';
import type { SpecOf } from '../../core/device-specs.ts';
import type { Stance } from '../shape.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateFloor({ sensors }: SpecOf<'floor'>, { body, world: { lines } }: Mount): SimulatedDevice {
  const spots = Object.entries(sensors);
  let readAt: Stance | undefined;
  let seen: Record<string, boolean> = {};
  return {
    read() {
      if (body.stance === readAt) return seen;
      readAt = body.stance;
      seen = {};
      for (const [name, at] of spots) seen[name] = lines !== undefined && isPainted(lines, compose(readAt, at));
      return seen;
    },
  };
}
