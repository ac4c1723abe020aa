import { z } from 'zod';
import { angle, length } from '../values/quantities.ts';
import { position } from '../world/appearance.ts';
import { kind, period, share } from './fields.ts';

/** Radians: 0.05 deg, or 7,200 beams in a turn. */
const FINEST_STEP = Math.PI / 3600;

export const laserSpec = z
  .strictObject({
    kind: kind('laser', 'A level laser scanner. It sees walls, obstacles, items and other robots at its own height.'),
    at: position.describe('Where its beams start.'),
    facing: angle.default(0).describe('How far to the left of straight ahead its middle beam points.'),
    sweep: angle
      .positive()
      .default('240 deg')
      .refine((value) => value <= 2 * Math.PI, 'It must be at most 360 deg.')
      .describe('The angle that its beams cover.'),
    step: angle
      .default('0.36 deg')
      .refine((value) => value >= FINEST_STEP * (1 - 1e-9), 'It must be at least 0.05 deg.')
      .describe('The angle between two beams.'),
    minRange: length.nonnegative().default('2 cm').describe('Anything nearer gives no return.'),
    maxRange: length.positive().default('4 m').describe('Anything farther gives no return.'),
    noise: length.nonnegative().default(0).describe('The standard deviation of each range.'),
    dropouts: share.default(0).describe('The chance that a beam gives no return.'),
    standby: z
      .boolean()
      .default(false)
      .describe('Whether it gives no scans, even to a recording, until something reads it.'),
    period: period('100 ms'),
  })
  .refine(({ minRange, maxRange }) => minRange < maxRange, {
    path: ['maxRange'],
    message: 'It must be above minRange.',
  });
