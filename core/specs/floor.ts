import { z } from 'zod';
import { position } from '../world/appearance.ts';
import { kind } from './fields.ts';

export const floorSpec = z.strictObject({
  kind: kind('floor', 'Light sensors that look down, and tell a line on the floor from the floor itself.'),
  sensors: z.record(z.string(), position.omit({ z: true })).describe('Where each looks, by name.'),
});
