import type { SpecOf } from '../../core/device-specs.ts';
import { placeBlock, switchBlock } from '../shape.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateSwitches({ switches }: SpecOf<'switches'>, { body, space }: Mount): SimulatedDevice {
  const zones = Object.entries(switches).map(([name, spec]) => switchBlock(name, spec));
  return {
    read: () => Object.fromEntries(zones.map((zone) => [zone.name, space.feels(placeBlock(zone, body.stance), body)])),
  };
}
