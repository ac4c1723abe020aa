import { z } from 'zod';
import { angle, angularSpeed, duration, length, ratio, speed } from './quantities.ts';

const base = z.strictObject({
  kind: z.literal('base'),
  wheels: z.enum(['differential', 'omnidirectional']).default('differential'),
  track: length.positive(),
  topSpeed: speed.positive(),
  topTurnRate: angularSpeed.positive().optional(),
  gainError: ratio.nonnegative().default(0),
});

const camera = z.strictObject({
  kind: z.literal('camera'),
  at: z.strictObject({ x: length.default(0), y: length.default(0), z: length }),
  tilt: angle.default(0),
  width: z.int().positive(),
  height: z.int().positive(),
  focalLength: z.number().positive(),
  period: duration.positive(),
});

const lift = z.strictObject({ kind: z.literal('lift'), speed: speed.positive() });

/** A robot as data: its size, its devices and where they sit. */
export const robotModelSchema = z.strictObject({
  version: z.literal(1),
  name: z.string(),
  size: z.strictObject({ length: length.positive(), width: length.positive(), height: length.positive() }),
  devices: z.record(z.string(), z.discriminatedUnion('kind', [base, camera, lift])).default({}),
});

export type RobotModel = z.output<typeof robotModelSchema>;
export type BaseSpec = z.output<typeof base>;
export type CameraSpec = z.output<typeof camera>;
export type LiftSpec = z.output<typeof lift>;
