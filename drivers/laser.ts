import { z } from 'zod';
import type { Values } from '../core/values/ports.ts';
import { angle, length } from '../core/values/quantities.ts';
import type { Scan } from '../core/values/samples.ts';

/** The settings of every laser. */
export const mounting = {
  x: length.default(0).describe("How far the laser is ahead of the robot's centre."),
  y: length.default(0).describe("How far the laser is to the left of the robot's centre."),
  facing: angle.default(0).describe("How far to the left of straight ahead the laser's front points."),
  upsideDown: z.boolean().default(false).describe('Whether it hangs upside down.'),
};

/** The settings of a laser that spins all the way round, and does not say what it can measure. */
export const spinning = (beams: number, minRange: string, maxRange: string) => ({
  ...mounting,
  beams: z.int().min(8).max(7200).default(beams).describe('Into how many equal directions a turn is divided.'),
  minRange: length.positive().default(minRange).describe('A nearer return is ignored.'),
  maxRange: length.positive().default(maxRange).describe('A farther return is ignored.'),
});

export const laserDevice = () => ({ laser: { kind: 'laser' } });

/** Turns a scan's angles from the laser's own into the robot's. */
export function mounted(own: Scan, { x, y, facing, upsideDown }: Values<typeof mounting>): Scan {
  const scan = x || y ? { ...own, at: { x, y } } : own;
  const { ranges, firstAngle, angleStep } = scan;
  if (!upsideDown) return { ...scan, firstAngle: facing + firstAngle };
  return { ...scan, ranges: ranges.toReversed(), firstAngle: facing - firstAngle - (ranges.length - 1) * angleStep };
}
