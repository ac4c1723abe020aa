import { z } from 'zod';
import { duration, length } from '../values/quantities.ts';
import { position } from '../world/appearance.ts';
import { kind } from './fields.ts';

export const gripperSpec = z.strictObject({
  kind: kind('gripper', 'Jaws that take hold of an item. They keep their hold when stopped.'),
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
});
