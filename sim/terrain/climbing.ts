import { compose } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { BoxSize } from '../../core/world/appearance.ts';
import { footingOn } from './footing.ts';
import type { Relief } from './relief.ts';

/** Metres. It keeps a step of just the stated height from failing by rounding. */
const SLACK = 1e-9;

/** The highest step in metres, and the steepest slope in radians, that a body gets up. */
export interface Ability {
  readonly step: number;
  readonly slope: number;
}

/** Whether a body can make a short move: no corner meets too high a step, and it does not climb too steeply. */
export function canClimb(ground: Relief, size: BoxSize, { step, slope }: Ability, from: Pose, to: Pose): boolean {
  for (const x of [size.length / 2, -size.length / 2]) {
    for (const y of [size.width / 2, -size.width / 2]) {
      const [before, after] = [compose(from, { x, y }), compose(to, { x, y })];
      if (ground(after.x, after.y) - ground(before.x, before.y) > step + SLACK) return false;
    }
  }
  const ahead = (to.x - from.x) * Math.cos(from.heading) + (to.y - from.y) * Math.sin(from.heading);
  return -Math.sign(ahead) * footingOn(ground, from, size).pitch <= slope;
}
