import { followCentreLine } from '../../algorithms/control/docking-laws.ts';
import { integrateTravel } from '../../algorithms/estimation/course.ts';
import { limit } from '../../algorithms/numbers.ts';
import { defineSkill, length } from '../../core/index.ts';
import { recallMove } from '../motion/steer.ts';
import { course, creepPace, settle } from './shared-inputs.ts';

/** Seconds between two corrections. */
const PERIOD = 0.2;
/** Metres short of the goal that count as there. */
const THERE = 1e-4;

/**
 * Covers the stretch on which the marker is out of the image. It stops by itself, so that no lost message can run it
 * into a wall, and it is at rest when it succeeds.
 *
 * @example { skill: drive-blind, with: { from: $course, to: -12.5 cm } }
 */
export const driveBlind = defineSkill({
  name: 'drive-blind',
  summary: "Drives along an entrance's centre line by dead reckoning, and comes to rest.",
  inputs: {
    from: course,
    to: length.describe("Where the robot's centre stops: past the entrance if positive, short of it if negative."),
    pace: creepPace.describe('The slower it goes, the more of the slip averages out. It must be above the dead band.'),
    atMost: length.positive().optional().describe('It stops short, once it has covered this much.'),
    settle,
  },
  outputs: { course },
  drives: ['base'],
  approaches: true,
  repeatable: true,
  async run({ inputs, base, clock, checkpoint }) {
    let estimate = recallMove<typeof inputs.from>(checkpoint) ?? inputs.from;
    let [twist, since] = [{ forward: 0, turn: 0 }, clock.now()];
    const after = (seconds: number) => ({
      ...estimate,
      ...integrateTravel(estimate, { forward: twist.forward * seconds, turn: twist.turn * seconds }),
    });
    checkpoint.keep(() => after(clock.now() - since));
    const way = limit(inputs.to - inputs.from.x, inputs.atMost ?? Number.POSITIVE_INFINITY);
    const toGo = (): number => Math.sign(way) * (inputs.from.x + way - estimate.x);
    while (toGo() > THERE) {
      twist = followCentreLine(estimate, Math.sign(way) * inputs.pace, base.spec);
      base.drive(twist);
      // It never slows down, since a slow motor may stand.
      const seconds = Math.min(PERIOD, toGo() / Math.abs(twist.forward * (1 + estimate.overrun)));
      await clock.sleep(seconds);
      [estimate, since] = [after(seconds), clock.now()];
    }
    twist = { forward: 0, turn: 0 };
    base.drive({});
    await clock.sleep(inputs.settle);
    return { course: estimate };
  },
});
