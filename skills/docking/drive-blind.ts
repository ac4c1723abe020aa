import { followCentreLine } from '../../algorithms/control/docking-laws.ts';
import { integrateTravel } from '../../algorithms/estimation/course-filter.ts';
import { defineSkill, length, speed } from '../../core/index.ts';
import { recallMove } from '../motion/steer.ts';
import { course, settle } from './shared-inputs.ts';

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
    pace: speed.positive().default('2 cm/s').describe('The slower it goes, the more of the slip averages out.'),
    settle,
  },
  outputs: { course },
  drives: ['base'],
  repeatable: true,
  async run({ inputs, base, clock, checkpoint }) {
    let estimate = recallMove<typeof inputs.from>(checkpoint) ?? inputs.from;
    let [twist, since] = [{ forward: 0, turn: 0 }, clock.now()];
    const after = (seconds: number) =>
      integrateTravel(estimate, { forward: twist.forward * seconds, turn: twist.turn * seconds });
    checkpoint.keep(() => after(clock.now() - since));
    const direction = Math.sign(inputs.to - inputs.from.x);
    const toGo = (): number => direction * (inputs.to - estimate.x);
    while (toGo() > THERE) {
      twist = followCentreLine(estimate, direction * Math.min(inputs.pace, toGo() / PERIOD));
      base.drive(twist);
      await clock.sleep(PERIOD);
      [estimate, since] = [after(PERIOD), clock.now()];
    }
    twist = { forward: 0, turn: 0 };
    base.drive({});
    await clock.sleep(inputs.settle);
    return { course: estimate };
  },
});
