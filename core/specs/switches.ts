import { z } from 'zod';
import { boxSize, position } from '../appearance.ts';
import { kind } from './fields.ts';

const oneSwitch = z.strictObject({
  at: position.describe('The middle of the underside of the box that it feels.'),
  size: boxSize.describe('The box that it feels: it is closed while anything else reaches in.'),
  lift: z.string().optional().describe('The lift that it rises with.'),
});

export const switchesSpec = z.strictObject({
  kind: kind('switches', 'Contact switches, such as bumpers.'),
  switches: z.record(z.string(), oneSwitch).describe('Each switch, by name.'),
});
