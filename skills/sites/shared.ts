import { first, type Observable, skip, withLatestFrom } from 'rxjs';
import { z } from 'zod';
import { length, type Pose, type Scan, type Sensors } from '../../core/index.ts';

export const standOff = length.positive().default('70 cm').describe('How far a site is from its corner.');

const pose = z.object({ x: z.number(), y: z.number(), heading: z.number() });
const site = z.int().nonnegative();

export const siteGraph = z
  .object({
    signatures: z.array(z.array(z.number()).readonly()).min(1).readonly(),
    edges: z.array(z.object({ from: site, to: site, move: pose })).readonly(),
    last: z.object({ site, odometry: pose }),
  })
  .describe('The sites and drives so far, from `recognise-site`.');

/** A scan that was all taken after this call, and the odometry at it. */
export const freshScan = ({ laser, odometry }: Pick<Sensors, 'laser' | 'odometry'>): Observable<[Scan, Pose]> =>
  laser.samples$.pipe(skip(1), withLatestFrom(odometry.samples$), first());
