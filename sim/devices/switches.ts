import type { SpecOf } from '../../core/device-specs.ts';
import { placeBlock, switchBlock } from '../shape.ts';
import { throughLadder } from './ladder.ts';
import type { Mount, SimulatedDevice } from './simulated-device.ts';

export function simulateSwitches(
  { switches, ladder }: SpecOf<'switches'>,
  { body, space, random }: Mount,
): SimulatedDevice {
  const blocks = Object.entries(switches).map(([name, spec]) => switchBlock(name, spec));
  const place = () => ({ stance: body.stance, zones: blocks.map((block) => placeBlock(block, body.stance)) });
  let placed = place();
  const reach = Math.max(
    0,
    ...blocks.map(({ x, y, length, width }) => Math.hypot(x, y) + Math.hypot(length, width) / 2),
  );
  const allOpen = Object.fromEntries(blocks.map(({ name }) => [name, false]));
  const asWired = ladder ? throughLadder(ladder, random) : (closed: object) => closed;
  return {
    read() {
      if (space.isAlone(body, Math.max(0, reach - body.radius))) return asWired({ ...allOpen });
      if (placed.stance !== body.stance) placed = place();
      const closed: Record<string, boolean> = {};
      for (const zone of placed.zones) closed[zone.name] = space.feels(zone, body);
      return asWired(closed);
    },
  };
}
