import type { Pose } from '../../core/values/pose.ts';
import { advance } from '../geometry/pose.ts';
import type { Travel } from './commanded-travel.ts';

/**
 * A robot's centre in the frame of an entrance, and how its tracks err. `x` runs along the way in, so it is negative
 * outside, and `y` is to the left of the centre line.
 */
export interface Course extends Pose {
  /** How far it turns to the left when told to go straight, in radians a metre. */
  readonly veer: number;
  /** By what fraction it goes farther than it is told. */
  readonly overrun: number;
}

/** Dead reckoning: where a commanded travel takes a robot. */
export function reckon<State extends Course>(course: State, { forward, turn }: Omit<Travel, 'seconds'>): State {
  const gain = 1 + course.overrun;
  return { ...course, ...advance(course, { forward: forward * gain, turn: turn * gain + course.veer * forward }, 1) };
}
