import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { duration, length } from '../../core/values/quantities.ts';
import { position } from '../../core/world/appearance.ts';

export const gripperFields = {
  at: position.describe('The middle of its jaws.'),
  lifts: z.array(z.string()).optional().describe('The lifts that raise it, one on top of the other.'),
  flip: z
    .strictObject({
      servo: z.string().describe('The servo that swings it up from straight ahead, and over to the back.'),
      arm: length.positive().describe('How far the jaws are from the axis that they swing about.'),
    })
    .optional()
    .describe('For jaws that flip over the robot.'),
  reach: length.positive().default('5 cm').describe("It takes an item whose centre is this near to its jaws' middle."),
  takes: duration.default('0.3 s').describe('How long it takes to close or to open.'),
};

export type GripperSpec = SpecFrom<'gripper', typeof gripperFields>;
