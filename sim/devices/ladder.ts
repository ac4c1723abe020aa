import type { SpecOf } from '../../core/device-specs.ts';
import type { Random } from '../../core/kernel/random.ts';
import { createLadderReader, ladderLevel } from '../../protocols/switch-ladder.ts';

type Closed = Readonly<Record<string, boolean>>;

/** What a driver makes of switches that share a pin: this trial's resistors set the level, and the nominal ones read it. */
export function throughLadder(
  ladder: NonNullable<SpecOf<'switches'>['ladder']>,
  random: Random,
): (closed: Closed) => Closed | undefined {
  const drawn = (ohms: number): number => ohms * (1 + random.uniform(-ladder.tolerance, ladder.tolerance));
  const fitted = {
    pullUp: drawn(ladder.pullUp),
    resistors: Object.fromEntries(Object.entries(ladder.resistors).map(([name, ohms]) => [name, drawn(ohms)])),
  };
  const read = createLadderReader(ladder);
  return (closed) => {
    const decoded = read(ladderLevel(fitted, closed));
    return decoded && { ...closed, ...decoded };
  };
}
