import { z } from 'zod';
import { distanceBetween, relativeTo } from '../../algorithms/geometry/pose.ts';
import { defineReferee, length, point, type TrueBody } from '../../core/index.ts';

/** Metres. The load's height is taken each time it has moved this far, so that its rocking is no climb. */
const STRIDE = 0.1;
/** Metres between a pusher and the load's back face: past the one it has left its place, and within the other it is back. */
const [AWAY, BACK] = [0.3, 0.1];

interface Tally {
  /** Where the load's height was last taken. */
  mark: TrueBody['pose'];
  /** Whether the pushers are behind the load, ready to push. */
  isFormed: boolean;
  readonly metrics: Record<'climb' | 'travelled' | 'lowest' | 'highest' | 'reformings' | 'time', number>;
}

export const transport = defineReferee({
  name: 'transport',
  summary: 'Robots must push an item to a goal.',
  inputs: {
    load: z.string().describe('The item.'),
    pushers: z.array(z.string()).min(1).describe('The robots that push it from behind.'),
    goal: point.describe("Where the load's centre must end."),
    within: length.positive().default('1 m').describe('How near is near enough.'),
  },
  check({ inputs: { load, pushers }, requireItem, modelOf }) {
    requireItem('load', load);
    for (const pusher of pushers) modelOf('pushers', pusher);
  },
  expects: ({ load, pushers }) => [{ mover: pushers, mayTouch: load }],
  judge({ inputs, bodyOf }, savepoint) {
    const load = bodyOf(inputs.load);
    const pushers = inputs.pushers.map((name) => bodyOf(name));
    const { z } = load.pose;
    const tally = savepoint.recall<Tally>() ?? {
      mark: load.pose,
      isFormed: false,
      metrics: { climb: 0, travelled: 0, lowest: z, highest: z, reformings: 0, time: 0 },
    };
    savepoint.keep(() => tally);
    const { metrics } = tally;
    const gapOf = ({ pose, size }: TrueBody): number =>
      -relativeTo(load.pose, pose).x - (load.size.length + size.length) / 2;

    return {
      watch(time) {
        const { pose } = load;
        const moved = distanceBetween(tally.mark, pose);
        if (moved >= STRIDE) {
          metrics.climb += Math.max(0, pose.z - tally.mark.z);
          metrics.travelled += moved;
          metrics.lowest = Math.min(metrics.lowest, pose.z);
          metrics.highest = Math.max(metrics.highest, pose.z);
          tally.mark = pose;
        }
        metrics.time = time;
        const gap = Math.max(...pushers.map(gapOf));
        if (tally.isFormed && gap > AWAY) metrics.reformings += 1;
        tally.isFormed = gap <= (tally.isFormed ? AWAY : BACK);
      },
      verdict() {
        const offGoal = distanceBetween(load.pose, inputs.goal);
        const failure = `${load.name} has ended ${offGoal.toFixed(2)} m from its goal, and must be within ${inputs.within} m`;
        return { metrics: { ...metrics, offGoal }, failure: offGoal > inputs.within && failure };
      },
    };
  },
});
