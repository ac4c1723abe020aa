import type { Pose } from '../../core/values/pose.ts';
import { isScan } from '../../core/values/samples.ts';
import { type History, lastUpTo } from './history.ts';

/** Seconds after which a scan no longer tells what is around its robot. */
const STALE = 2;

/** A laser's returns in metres, with x ahead of its robot and y to the left. */
interface Sweep {
  readonly robot: string;
  readonly sensor: string;
  /** When it came. The robot may have moved since. */
  readonly t: number;
  readonly points: readonly Pick<Pose, 'x' | 'y'>[];
}

/** The newest scan of each laser of some robots at a time. A beam with no return gives no point. */
export function sweepsAt(dense: History, t: number, robots: readonly string[]): Sweep[] {
  return dense.all('sample').flatMap((samples) => {
    const sample = lastUpTo(samples, t);
    if (!sample || !robots.includes(sample.robot) || t - sample.t > STALE || !isScan(sample.value)) return [];
    const { ranges, firstAngle, angleStep, minRange = 0, maxRange, at = { x: 0, y: 0 } } = sample.value;
    const points = ranges.flatMap((range, beam) => {
      if (!Number.isFinite(range) || range < minRange || range > maxRange) return [];
      const angle = firstAngle + beam * angleStep;
      return { x: at.x + range * Math.cos(angle), y: at.y + range * Math.sin(angle) };
    });
    return { robot: sample.robot, sensor: sample.sensor, t: sample.t, points };
  });
}
