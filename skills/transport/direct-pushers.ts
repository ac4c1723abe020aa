import { first } from 'rxjs';
import { z } from 'zod';
import { distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { isDelivered, type Push, pushChooser } from '../../algorithms/transport/pushing.ts';
import { defineSkill, duration, exchange, type FullPose, length } from '../../core/index.ts';
import { WATCHER_SENSORS, watcherStates } from './watcher-state.ts';

/** Metres. A box that only rocks and slews stays within this. */
const PROGRESS = 1;

/**
 * Runs for as long as the watcher does. While the box is out of sight, it tells the pushers to stop, and emits `box-lost`.
 *
 * @example invoke: { src: 'direct-pushers', input: { pushers: ['a', 'b'] } }
 */
export const directPushers = defineSkill({
  name: 'direct-pushers',
  summary: "Broadcasts the box's pose, and how to push it toward this robot, until the box is at the route's goal.",
  inputs: {
    pushers: z.array(z.string()).min(1).describe('The robots that it tells.'),
    tolerance: length
      .positive()
      .default('30 cm')
      .describe("How far off the box's axis this robot may be, before a turn."),
    heel: length.positive().default('80 cm').describe('The box is pushed to the point this far behind this robot.'),
    within: length.positive().default('75 cm').describe('How near its goal the box must come.'),
    patience: duration.positive().default('3 min').describe('It fails if the box has not moved a metre in this time.'),
  },
  emits: ['box-lost'],
  reads: WATCHER_SENSORS,
  talks: ({ pushers }) => [pushers].flat().map((pusher) => exchange('send', 'lead', pusher)),
  run(context) {
    const { inputs, link, clock, emit, report } = context;
    // It chooses for both, so that noise cannot make the two pushers disagree.
    const choose = pushChooser(inputs.tolerance, inputs.heel);
    const tell = (data: { push: Push; box?: FullPose }): void => {
      for (const pusher of inputs.pushers) link.send(pusher, 'lead', data);
    };
    let progress: { at?: Point; time: number } = { time: clock.now() };
    return watcherStates(context).pipe(
      first((state) => {
        const isOverdue = clock.now() - progress.time > inputs.patience;
        if (!state) {
          if (isOverdue) throw new Error(`the box is out of sight, and has made no progress for ${inputs.patience} s`);
          tell({ push: 'stop' });
          emit('box-lost');
          return false;
        }
        const { watcher, box, goal, gap } = state;
        const toGo = distanceBetween(box, goal);
        if (!progress.at || distanceBetween(progress.at, box) > PROGRESS) progress = { at: box, time: clock.now() };
        else if (isOverdue)
          throw new Error(`the box has been stuck for ${inputs.patience} s, ${toGo.toFixed(1)} m from its goal`);
        tell({ push: choose(box, watcher, clock.now()), box });
        report('box', { toGo, gap, slope: -box.pitch });
        return isDelivered(box, goal, inputs.within);
      }),
    );
  },
});
