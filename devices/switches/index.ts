import { defineDevice } from '../../core/contracts/define-device.ts';
import type { Random } from '../../core/kernel/random.ts';
import { flagsFor } from '../../core/values/fields.ts';
import { suggest } from '../../core/values/names.ts';
import { mapValues } from '../../core/values/plain-data.ts';
import { createLadderReader, ladderFault, ladderLevel } from '../../protocols/switch-ladder.ts';
import { placeBlock, switchBlock } from '../../sim/shape.ts';
import { type SwitchesSpec, switchesFields } from './spec.ts';

export const switches = defineDevice({
  kind: 'switches',
  summary: 'Contact switches, such as bumpers.',
  spec: switchesFields,
  sample: ({ switches }) => flagsFor(switches),
  onChange: true,
  contacts: true,
  check({ spec: { switches, ladder }, refuse, expectDevice }) {
    const names = Object.keys(switches);
    for (const wired of Object.keys(ladder?.resistors ?? {}).filter((name) => !names.includes(name)))
      refuse(['ladder', 'resistors', wired], `There is no switch "${wired}". ${suggest(wired, names)}`);
    for (const [name, { lift }] of Object.entries(switches)) expectDevice(['switches', name, 'lift'], 'lift', lift);
  },
  checkInWorld({ robot, name, spec: { ladder } }) {
    const fault = ladder && ladderFault(ladder);
    return fault && `The ladder of ${robot}'s ${name} cannot be read. ${fault}`;
  },
  simulate({ spec: { switches, ladder }, random, engine: { body, space } }) {
    const blocks = Object.entries(switches).map(([name, spec]) => switchBlock(name, spec));
    const place = () => ({ stance: body.stance, zones: blocks.map((block) => placeBlock(block, body.stance)) });
    let placed = place();
    const reach = Math.max(
      0,
      ...blocks.map(({ x, y, length, width }) => Math.hypot(x, y) + Math.hypot(length, width) / 2),
    );
    const allOpen = Object.freeze(Object.fromEntries(blocks.map(({ name }) => [name, false])));
    const asWired = ladder ? throughLadder(ladder, random) : asItIs;
    return {
      read() {
        if (space.isAlone(body, Math.max(0, reach - body.radius))) return asWired(allOpen);
        if (placed.stance !== body.stance) placed = place();
        const closed: Record<string, boolean> = {};
        for (const zone of placed.zones) closed[zone.name] = space.feels(zone, body);
        return asWired(closed);
      },
    };
  },
});

type Closed = Readonly<Record<string, boolean>>;

const asItIs = (closed: Closed): Closed => closed;

/** What a driver makes of switches that share a pin: this trial's resistors set the level, and the nominal ones read it. */
function throughLadder(
  ladder: NonNullable<SwitchesSpec['ladder']>,
  random: Random,
): (closed: Closed) => Closed | undefined {
  const drawn = (ohms: number): number => ohms * (1 + random.uniform(-ladder.tolerance, ladder.tolerance));
  const fitted = {
    pullUp: drawn(ladder.pullUp),
    resistors: mapValues(ladder.resistors, drawn),
  };
  const read = createLadderReader(ladder);
  return (closed) => {
    const decoded = read(ladderLevel(fitted, closed));
    return decoded && { ...closed, ...decoded };
  };
}
