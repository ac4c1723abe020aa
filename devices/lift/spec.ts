import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { length, speed } from '../../core/values/quantities.ts';
import { boxSize } from '../../core/world/appearance.ts';

export const liftFields = {
  speed: speed.positive().describe('How fast it rises and sinks.'),
  travel: length.positive().describe('The greatest height that it reaches.'),
  homing: z
    .boolean()
    .optional()
    .describe('Whether its first move goes by way of a switch at the top. Until then, it reports no height.'),
  levels: z.record(z.string(), length.nonnegative()).default({}).describe('Heights that skills may ask for by name.'),
  platform: z
    .strictObject({
      x: length.describe("How far its middle is ahead of the robot's centre."),
      y: length.default(0).describe("How far its middle is to the left of the robot's centre."),
      length: boxSize.shape.length,
      width: boxSize.shape.width,
    })
    .describe('The plate that moves.'),
};

export type LiftSpec = SpecFrom<'lift', typeof liftFields>;
