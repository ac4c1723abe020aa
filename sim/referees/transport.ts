import { z } from 'zod';
import { distanceBetween, relativeTo } from '../../algorithms/geometry/pose.ts';
import { length } from '../../core/values/quantities.ts';
import { point } from '../../core/world/layout.ts';
import type { Body } from '../body.ts';
import type { Stance } from '../shape.ts';
import type { RefereeKind } from './referee.ts';

/** Metres. The load's height is taken each time it has moved this far, so that its rocking is no climb. */
const STRIDE = 0.1;
/** Metres between a pusher and the load's back face: past the one it has left its place, and within the other it is back. */
const [AWAY, BACK] = [0.3, 0.1];

export const transportSettings = z.strictObject({
  kind: z.literal('transport').describe('Robots must push an item to a goal.'),
  load: z.string().describe('The item.'),
  pushers: z.array(z.string()).min(1).describe('The robots that push it from behind.'),
  goal: point.describe("Where the load's centre must end."),
  within: length.positive().default('1 m').describe('How near is near enough.'),
});

interface Tally {
  /** Where the load's height was last taken. */
  mark: Stance;
  /** Whether the pushers are behind the load, ready to push. */
  isFormed: boolean;
  readonly metrics: Record<'climb' | 'travelled' | 'lowest' | 'highest' | 'reformings' | 'time', number>;
}

export const transport: RefereeKind<z.output<typeof transportSettings>> = {
  check({ load, pushers }, { item, modelOf }) {
    item('load', load);
    for (const pusher of pushers) modelOf('pushers', pusher);
  },
  expects: ({ load, pushers }) => [{ mover: pushers, mayTouch: [load] }],
  create(settings, space, savepoint) {
    const load = space.body(settings.load);
    const pushers = settings.pushers.map((name) => space.body(name));
    const { z } = load.stance;
    const tally = savepoint?.recall<Tally>() ?? {
      mark: load.stance,
      isFormed: false,
      metrics: { climb: 0, travelled: 0, lowest: z, highest: z, reformings: 0, time: 0 },
    };
    savepoint?.keep(() => tally);
    const { metrics } = tally;
    const gapOf = ({ stance, model }: Body): number =>
      -relativeTo(load.stance, stance).x - (load.model.size.length + model.size.length) / 2;

    return {
      watch(time) {
        const { stance } = load;
        const moved = distanceBetween(tally.mark, stance);
        if (moved >= STRIDE) {
          metrics.climb += Math.max(0, stance.z - tally.mark.z);
          metrics.travelled += moved;
          metrics.lowest = Math.min(metrics.lowest, stance.z);
          metrics.highest = Math.max(metrics.highest, stance.z);
          tally.mark = stance;
        }
        metrics.time = time;
        const gap = Math.max(...pushers.map(gapOf));
        if (tally.isFormed && gap > AWAY) metrics.reformings += 1;
        tally.isFormed = gap <= (tally.isFormed ? AWAY : BACK);
        return undefined;
      },
      verdict() {
        const offGoal = distanceBetween(load.stance, settings.goal);
        const failure = `${load.name} has ended ${offGoal.toFixed(2)} m from its goal, and must be within ${settings.within} m`;
        return { metrics: { ...metrics, offGoal }, ...(offGoal > settings.within && { failure }) };
      },
    };
  },
};
