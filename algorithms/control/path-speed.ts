import type { Path } from '../geometry/path.ts';
import type { Situation } from './manoeuvres.ts';
import { closingSpeed } from './motion-profile.ts';

/** Seconds over which it goes from one curvature to the next, since its wheels cannot change their speeds at once. */
export const EASING = 0.2;
/** The share of the wheels' acceleration, and of the rate of turn, that the path may take. Corrections need the rest. */
const PLANNED_SHARE = 0.75;

/** In m/s^2. */
export interface Comfort {
  /** Along the path. */
  readonly acceleration: number;
  /** Across it. */
  readonly cornering: number;
}

/** The fastest that a robot may go `along` metres into a path, and still slow for each curve and stop at the end. */
export function speedOnPath(path: Path, along: number, comfort: Comfort, situation: Situation): number {
  const { base, lever, twist, seconds } = situation;
  const [wheels, turnRate] = [PLANNED_SHARE * situation.along.acceleration, PLANNED_SHARE * situation.about.top];
  const { cornering } = comfort;
  const acceleration = Math.min(comfort.acceleration, wheels);
  const coasting = twist.forward * (base.lag + seconds);
  let fastest = Math.min(situation.along.top, Math.max(twist.forward, 0) + acceleration * seconds);
  const slowTo = (speed: number, gap: number): void => {
    fastest = Math.min(fastest, Math.sqrt(speed ** 2 + 2 * acceleration * Math.max(gap - coasting, 0)));
  };

  let gap = -along;
  for (const [index, { length, curvature }] of path.entries()) {
    const bend = Math.abs(curvature);
    if (gap + length >= 0)
      slowTo(Math.min(base.topSpeed / (1 + bend * lever), turnRate / bend, Math.sqrt(cornering / bend)), gap);
    const change = Math.abs(curvature - (path[index - 1]?.curvature ?? curvature));
    const easing = (EASING * wheels) / (change * lever);
    if (change > 0 && gap + (easing * EASING) / 2 >= 0) slowTo(easing, gap - (easing * EASING) / 2);
    gap += length;
  }
  // `closingSpeed` brakes with half of what it is given.
  return Math.min(fastest, closingSpeed(gap, { ...situation.along, acceleration: 2 * acceleration }));
}
