import type { Point3 } from '../../algorithms/geometry/pose.ts';
import type { Relief } from './relief.ts';

/** Metres. Farther ground is taken to be a level plain. */
export const HORIZON = 100;
/** A ray strides as far as it can without meeting ground of this slope. */
const STEEPEST = 1;
/** Its least stride: metres, and a share of the way so far. A thinner crest may be missed. */
const [LEAST_STRIDE, STRIDE_SHARE] = [0.03, 0.02];
const REFINEMENTS = 6;

export const strideAt = (range: number): number => LEAST_STRIDE + STRIDE_SHARE * range;

/** How many lengths of `ray` lie between `from` and the ground: `Infinity` if it is not met before the horizon. */
export function rangeToGround(ground: Relief, from: Point3, ray: Point3): number {
  const clearance = (at: number): number => from.z + at * ray.z - ground(from.x + at * ray.x, from.y + at * ray.y);
  const closing = STEEPEST * Math.hypot(ray.x, ray.y) - ray.z;
  if (closing <= 0) return Infinity;
  let [near, far] = [0, 0];
  for (let gap = clearance(0); gap > 0; gap = clearance(far)) {
    if (far > HORIZON) return Infinity;
    near = far;
    far += Math.max(gap / closing, strideAt(far));
  }
  for (let halving = 0; halving < REFINEMENTS; halving++) {
    const middle = (near + far) / 2;
    if (clearance(middle) > 0) near = middle;
    else far = middle;
  }
  return (near + far) / 2;
}
