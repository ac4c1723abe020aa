import { concat, defer, filter, finalize, map } from 'rxjs';
import { circleBackward, face, pullUpAt } from '../../algorithms/control/manoeuvres.ts';
import { toRadians } from '../../algorithms/geometry/angles.ts';
import { directionTo } from '../../algorithms/geometry/pose.ts';
import { defineSkill, length, speed } from '../../core/index.ts';
import { requirePanCamera } from '../camera-needs.ts';
import { centrePan } from '../motion/pan-servo.ts';
import { pulsedDrive } from '../motion/pulsed-drive.ts';
import { controlInputs } from '../motion/shared-inputs.ts';
import { steer } from '../motion/steer.ts';
import { tailInputs, trackLeader } from './track-leader.ts';

/** Metres, for the stage that only leads up to the last. */
const ROUGHLY = 0.015;
const HEADING_TOLERANCE = toRadians(2);

/**
 * It starts behind a leader that stands still, and ends facing the marker. It does not look where it reverses.
 *
 * @example { come-alongside: { behind: 26 cm, left: 15 cm } }
 */
export const comeAlongside = defineSkill({
  name: 'come-alongside',
  summary: "Backs off from a leader's tail, circles it in reverse, and closes in on a place by its corner.",
  inputs: {
    behind: length.positive().default('26 cm').describe("How far behind the leader's centre its own centre stops."),
    left: length.default('15 cm').describe('How far to the left of it. To the right if negative.'),
    backOff: length.nonnegative().default('8 cm').describe('How far it reverses first, to have room to turn.'),
    pace: speed.positive().default('8 cm/s').describe('Its cruising speed.'),
    tolerance: length.positive().default('8 mm').describe('How far short of the place, or past it, it may stop.'),
    ...controlInputs,
    ...tailInputs,
  },
  reads: ['camera'],
  drives: ['base', 'servo'],
  check({ inputs, camera }) {
    if (inputs.behind <= inputs.tail)
      throw new Error('it could not see the marker from there. Make "behind" more than "tail"');
    requirePanCamera({ camera });
  },
  run(context) {
    const { inputs, clock } = context;
    const marker = { x: -inputs.tail, y: 0 };
    const goal = { x: -inputs.behind, y: inputs.left };
    // A follower may have stopped too near to see the whole marker, so it backs off by time.
    const backOff = () => {
      const drive = pulsedDrive(context);
      drive({ forward: inputs.backOff > 0 ? -inputs.pace : 0 });
      return clock.sleep(inputs.backOff / inputs.pace).pipe(finalize(drive.cancel));
    };
    const closeIn = () => {
      const { fixes$, base } = trackLeader(context);
      const samples$ = fixes$.pipe(
        map(({ pose }) => pose),
        filter((pose) => pose !== undefined),
      );
      return steer({ observe: context.observe, inputs, clock, base, pose: { samples$ } }, 'pose', [
        circleBackward(marker, goal, ROUGHLY),
        // Turning round would hide the marker, and leave its heading to dead reckoning.
        pullUpAt(goal, inputs.tolerance),
        face(directionTo(goal, marker), HEADING_TOLERANCE),
      ]);
    };
    const rest = () => {
      context.base.drive({});
      return centrePan.run(context);
    };
    return concat(defer(backOff), defer(closeIn), defer(rest));
  },
  windDown: centrePan,
});
