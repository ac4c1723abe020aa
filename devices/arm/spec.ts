import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { angle, angularSpeed, length, mass } from '../../core/values/quantities.ts';
import { position } from '../../core/world/appearance.ts';

const jointAngle = angle.refine(
  (value) => Math.abs(value) <= 2 * Math.PI,
  'It must be within a whole turn of zero. A bare number is in radians.',
);

const joint = (min: string, max: string, meaning: string) =>
  z
    .strictObject({ min: jointAngle.describe('Its least angle.'), max: jointAngle.describe('Its greatest angle.') })
    .refine((range) => range.min <= range.max, { path: ['max'], message: 'It must be at least min.' })
    .prefault({ min, max })
    .describe(meaning);

// The defaults are those of the arm in Zhao's thesis, whose waist angle of 90 deg is straight ahead.

export const armFields = {
  at: position.describe('Where its shoulder is, on the axis of its waist.'),
  upperArm: length.positive().default('19 cm').describe('From the shoulder to the elbow.'),
  forearm: length.positive().default('19 cm').describe('From the elbow to the wrist.'),
  tool: length.nonnegative().default('5 cm').describe('From the wrist to the cup.'),
  waist: joint('-20 deg', '160 deg', 'How far the arm turns to the left of straight ahead.'),
  shoulder: joint('-15 deg', '90 deg', 'How far the upper arm leans out from upright.'),
  elbow: joint('-45 deg', '45 deg', 'How far the forearm rises above level.'),
  wrist: joint('-10 deg', '30 deg', 'How far the tool swings out from hanging straight down.'),
  speed: angularSpeed.positive().default('60 deg/s').describe('How fast a joint turns. All arrive together.'),
  cupDiameter: length.positive().default('2 cm').describe('The cup seals only where all of it is on an item.'),
  payload: mass.positive().default('300 g').describe('The heaviest item that the cup holds.'),
  jointError: angle.nonnegative().default(0).describe('Each joint is off by up to this much, drawn once a trial.'),
};

export type ArmSpec = SpecFrom<'arm', typeof armFields>;

/** Where an arm's cup is, in cylinder coordinates about its waist. Metres and radians. */
export interface ToolPose {
  /** To the left of straight ahead. */
  readonly azimuth: number;
  /** Out from the axis of the waist. */
  readonly reach: number;
  /** Above what the robot stands on. */
  readonly height: number;
  /** Outward from straight down. */
  readonly pitch: number;
}

/** With `suction`, the pump runs as soon as the cup's contact switch closes. Without, the cup lets go. */
export interface ArmCommand extends ToolPose {
  readonly suction: boolean;
}

/** `contact` holds while the cup touches something, or an item hangs on it. */
export interface ArmState extends ArmCommand {
  readonly moving: boolean;
  readonly contact: boolean;
}
