import { compose } from '../algorithms/geometry/pose.ts';
import type { Random } from '../core/kernel/random.ts';
import type { Body } from './body.ts';
import type { Space } from './space.ts';
import type { World } from './world.ts';

const MOST_DRAWS = 200;

/** Sets a robot down a little off its start, where there is room. One that is aboard another stays there. */
export function misplace(body: Body, error: World['startError'], space: Space, random: Random): void {
  if (!error || body.support) return;
  for (let draw = 0; draw < MOST_DRAWS; draw++) {
    const [away, toward] = [error.distance * Math.sqrt(random.uniform()), random.uniform(-Math.PI, Math.PI)];
    const heading = random.uniform(-error.heading, error.heading);
    const offset = { x: away * Math.cos(toward), y: away * Math.sin(toward), heading };
    if (space.relocate(body, compose(body.stance, offset))) return;
  }
}
