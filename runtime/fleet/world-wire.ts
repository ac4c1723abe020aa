import { z } from 'zod';
import { WIRE_VERSION } from '../../links/network/packets.ts';

const v = z.literal(WIRE_VERSION);
const device = z.string();

/** Bytes. A camera's sample holds where every body stands. */
export const LARGEST_ON_WIRE = 2 ** 22;

/** What a world process says on the broker: where robots plug in. */
export const announcementSchema = z.object({ v, url: z.url({ protocol: /^ws$/ }) });

export const toWorldSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('attach'), robot: z.string(), model: z.unknown() }),
  z.object({ type: z.literal('command'), device, command: z.unknown() }),
  z.object({ type: z.literal('stop'), device, cause: z.enum(['release', 'emergency']) }),
  z.object({
    type: z.literal('end'),
    status: z.enum(['success', 'failure', 'timeout', 'stopped']),
    reason: z.string().optional(),
  }),
]);

export const fromWorldSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('welcome'),
    devices: z.record(
      device,
      z.object({ kind: z.string(), spec: z.unknown(), isSensor: z.boolean(), isActuator: z.boolean() }),
    ),
  }),
  z.object({ type: z.literal('refusal'), reason: z.string() }),
  /** `t` is by the world's clock. A camera's value is the recipe of its frame. */
  z.object({ type: z.literal('sample'), device, value: z.unknown(), t: z.number() }),
  z.object({ type: z.literal('fault'), device, reason: z.string() }),
  z.object({ type: z.literal('foul'), reason: z.string() }),
]);

export type ToWorld = z.infer<typeof toWorldSchema>;
export type FromWorld = z.infer<typeof fromWorldSchema>;
