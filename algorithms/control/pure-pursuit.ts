import type { Pose, Twist } from '../../core/values/pose.ts';
import { toRadians } from '../geometry/angles.ts';
import { type Path, pointAt } from '../geometry/path.ts';
import { bearingTo, compose, distanceBetween } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';

/** A base turns on the spot while its aim is further off straight ahead than this. */
const WIDEST_BEARING = toRadians(60);
/** Seconds. It aims at least as far ahead as it drives in this time, or its lag would make it weave. */
const LEAST_PREVIEW = 0.8;
/** Metres. Nor does it aim nearer than this, or it would follow the noise of its pose. */
const LEAST_LOOK_AHEAD = 0.1;

/** Pure pursuit: the arc to the point of a path that lies a little beyond `along`. On a circle it leaves no error. */
export function purePursuit(path: Path, along: number, pose: Pose, speed: number): Twist {
  const wanted = along + Math.max(LEAST_LOOK_AHEAD, LEAST_PREVIEW * speed);
  const point = pointAt(path, wanted);
  // Past its end, the path goes straight on.
  const aim = compose(point, { x: wanted - point.along, y: 0 });
  const bearing = bearingTo(pose, aim);
  const turn = (2 * speed * Math.sin(limit(bearing, WIDEST_BEARING))) / distanceBetween(pose, aim);
  return { forward: Math.abs(bearing) > WIDEST_BEARING ? 0 : speed, turn };
}
