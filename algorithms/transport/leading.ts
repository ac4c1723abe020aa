import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, directionTo, distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';

/** A box turns about a point beside it, and cannot reach a watcher that goes off its heading by much more than this. */
const WIDEST_LEAD = toRadians(45);
/** Metres. With the box this near its goal, the watcher leaves its route, and steers for the point so far ahead of the box. */
const HOME_STRETCH = 4;

/** The heading that the watcher takes: its route's, as far as the box can follow, and at last through the goal and on. */
export function leadHeading(watcher: Pose, box: Pose, goal: Point, route: number): number {
  const isNear = distanceBetween(box, goal) < HOME_STRETCH;
  // A box that has missed its goal would circle it for ever, so it first goes on until it has room to turn.
  if (isNear && relativeTo(box, goal).x < 0) return box.heading;
  const beyond = compose({ ...box, heading: directionTo(box, goal) }, { x: HOME_STRETCH, y: 0 });
  const wanted = isNear ? directionTo(watcher, beyond) : route;
  return wrapAngle(box.heading + limit(wrapAngle(wanted - box.heading), WIDEST_LEAD));
}

/** The box is there once it is near its goal and as near as it will come, or well within the tolerance. */
export function isDelivered(box: Pose, goal: Point, within: number): boolean {
  return distanceBetween(box, goal) < (relativeTo(box, goal).x < 0 ? within : within / 3);
}
