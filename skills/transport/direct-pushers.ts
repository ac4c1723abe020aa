import { first } from 'rxjs';
import { z } from 'zod';
import { distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { isDelivered, pushChooser } from '../../algorithms/transport/pushing.ts';
import { defineSkill, duration, exchange, length } from '../../core/index.ts';
import { WATCHER_SENSORS, watcherStates } from './watcher-state.ts';

/** Metres. A box that only rocks and slews stays within this. */
const PROGRESS = 1;

/** Runs for as long as the watcher does. @example invoke: { src: 'direct-pushers', input: { pushers: ['a', 'b'] } } */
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
  reads: WATCHER_SENSORS,
  talks: ({ pushers }) => [pushers].flat().map((pusher) => exchange('send', 'lead', pusher)),
  run(context) {
    const { inputs, link, clock, report } = context;
    // It chooses for both, so that noise cannot make the two pushers disagree.
    const choose = pushChooser(inputs.tolerance, inputs.heel);
    let progress: { at: Point; time: number } | undefined;
    return watcherStates(context).pipe(
      first(({ watcher, box, goal, gap }) => {
        if (!progress || distanceBetween(progress.at, box) > PROGRESS) progress = { at: box, time: clock.now() };
        const toGo = distanceBetween(box, goal);
        if (clock.now() - progress.time > inputs.patience)
          throw new Error(`the box has been stuck for ${inputs.patience} s, ${toGo.toFixed(1)} m from its goal`);
        const push = choose(box, watcher, clock.now());
        for (const pusher of inputs.pushers) link.send(pusher, 'lead', { push, box });
        report('box', { toGo, gap, slope: -box.pitch });
        return isDelivered(box, goal, inputs.within);
      }),
    );
  },
});
