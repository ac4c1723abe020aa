import { followCentreLine } from '../../algorithms/control/centre-line.ts';
import { reckon } from '../../algorithms/estimation/course.ts';
import { defineSkill } from '../../core/define-skill.ts';
import { length, speed } from '../../core/quantities.ts';
import { course, settle } from './shared-inputs.ts';

/** Seconds between two corrections. */
const PERIOD = 0.2;
/** Metres short of the goal that count as there. */
const THERE = 1e-4;

/**
 * Covers the stretch on which the marker is out of the picture. It stops by itself, so that no lost message can run it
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
  async run({ inputs, base, clock }) {
    let reckoned = inputs.from;
    const direction = Math.sign(inputs.to - reckoned.x);
    const toGo = (): number => direction * (inputs.to - reckoned.x);
    while (toGo() > THERE) {
      const twist = followCentreLine(reckoned, direction * Math.min(inputs.pace, toGo() / PERIOD));
      base.drive(twist);
      await clock.sleep(PERIOD);
      reckoned = reckon(reckoned, { forward: twist.forward * PERIOD, turn: twist.turn * PERIOD });
    }
    base.drive({});
    await clock.sleep(inputs.settle);
    return { course: reckoned };
  },
});
