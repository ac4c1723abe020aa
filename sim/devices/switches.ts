import type { SpecOf } from '../../core/device-specs.ts';
import { placeBlock, switchBlock } from '../shape.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateSwitches({ switches }: SpecOf<'switches'>, { body, space }: Mount): SimulatedDevice {
  const blocks = Object.entries(switches).map(([name, spec]) => switchBlock(name, spec));
  const place = () => ({ stance: body.stance, zones: blocks.map((block) => placeBlock(block, body.stance)) });
  let placed = place();
  return {
    read() {
      if (placed.stance !== body.stance) placed = place();
      const closed: Record<string, boolean> = {};
      for (const zone of placed.zones) closed[zone.name] = space.feels(zone, body);
      return closed;
    },
  };
}
