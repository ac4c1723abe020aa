import { z } from 'zod';
import type { SpecFrom } from '../../core/contracts/define-device.ts';
import { share } from '../../core/values/fields.ts';
import { boxSize, position } from '../../core/world/appearance.ts';

const oneSwitch = z.strictObject({
  at: position.describe('The middle of the underside of the box that it feels.'),
  size: boxSize.describe('The box that it feels: it is closed while anything else reaches in.'),
  lift: z.string().optional().describe('The lift that it rises with.'),
});

const ohms = z.number().positive();

export const ladderFields = {
  pullUp: ohms.default(10_000).describe('The resistor from the supply to the pin, in ohms.'),
  resistors: z.record(z.string(), ohms).describe("The resistor that each switch shorts, by the switch's name."),
};

export const switchesFields = {
  switches: z.record(z.string(), oneSwitch).describe('Each switch, by name.'),
  ladder: z
    .strictObject({
      ...ladderFields,
      tolerance: share.default(0).describe('Each resistor is off by up to this much, drawn once a trial.'),
    })
    .optional()
    .describe('The chain of resistors, if switches share one analog pin.'),
};

export type SwitchesSpec = SpecFrom<'switches', typeof switchesFields>;
