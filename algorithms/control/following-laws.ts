import type { Pose, Twist } from '../../core/values/pose.ts';
import type { Motion } from '../estimation/pose-history.ts';
import { toRadians } from '../geometry/angles.ts';
import { line, nearestPoint, type Path, pathLength, pointAt, type Segment } from '../geometry/path.ts';
import { advance, bearingTo, compose, distanceBetween, relativeTo } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';

/** A base turns on the spot while its aim is further off straight ahead than this. */
const WIDEST_BEARING = toRadians(60);
/** Seconds. It aims at least as far ahead as it drives in this time, or its lag would make it weave. */
const LEAST_PREVIEW = 0.8;
/** Metres. Nor does it aim nearer than this, or it would follow the noise of its pose. */
const LEAST_LOOK_AHEAD = 0.1;

/** Pure pursuit: the arc to the point of a path that lies a little beyond `along`. On a circle it leaves no error. */
function purePursuit(path: Path, along: number, pose: Pose, speed: number): Twist {
  const wanted = along + Math.max(LEAST_LOOK_AHEAD, LEAST_PREVIEW * speed);
  const point = pointAt(path, wanted);
  // Past its end, the path goes straight on.
  const aim = compose(point, { x: wanted - point.along, y: 0 });
  const bearing = bearingTo(pose, aim);
  const turn = (2 * speed * Math.sin(limit(bearing, WIDEST_BEARING))) / distanceBetween(pose, aim);
  return { forward: Math.abs(bearing) > WIDEST_BEARING ? 0 : speed, turn };
}

/** From where the two robots are, in one frame, to how the follower should move. */
type FollowingLaw = (follower: Pose, leader: Motion) => Twist;

/** Metres a second for each metre that the follower is behind its place. */
const SPEED_GAIN = 1.5;
/** Radians a second for each radian of bearing to the off-axis point. */
const TURN_GAIN = 2.5;
/** Metres from the virtual robot to the off-axis point. */
const OFF_AXIS = 0.1;
/** Metres a second. A slower leader has no turn radius to speak of. */
const STANDING = 0.005;
/** Metres between two points of a trail. */
const TRAIL_STEP = 0.02;
/** On a sharp corner, a follower comes no nearer to its leader in a straight line than this share of the spacing. */
const NEAREST = 0.9;

/** Zhao's law. A virtual robot rides `spacing` behind the leader on its present arc, and the follower chases a point just ahead of that. */
export const offAxisLaw =
  (spacing: number, topSpeed: number): FollowingLaw =>
  (follower, leader) => {
    const curvature = leader.forward > STANDING ? leader.turn / leader.forward : 0;
    const virtual = advance(leader, { forward: 1, turn: curvature }, -spacing);
    const { x, y } = relativeTo(follower, compose(virtual, { x: OFF_AXIS, y: 0 }));
    const lag = Math.hypot(x, y) - OFF_AXIS;
    if (x <= 0 || lag <= 0) return {};
    return { forward: Math.min(SPEED_GAIN * lag, topSpeed), turn: TURN_GAIN * Math.atan2(y, x) };
  };

/** Our law. The virtual robot rides on the trail that the leader has really left, so a change of radius does not swing it. */
export function trailLaw(spacing: number, topSpeed: number): FollowingLaw {
  const trail: Segment[] = [];
  let end: Pose | undefined;
  return (follower, leader) => {
    if (!end) trail.push(arcTo(leader, follower));
    end ??= leader;
    if (distanceBetween(end, leader) >= TRAIL_STEP) {
      trail.push(line(end, leader));
      end = leader;
    }
    let { along } = nearestPoint(trail, follower, 0, (trail[0] as Segment).length + spacing / 2);
    while (trail.length > 1 && along >= (trail[0] as Segment).length) along -= (trail.shift() as Segment).length;

    const behind = pathLength(trail) - along + distanceBetween(end, leader) - spacing;
    const clear = distanceBetween(follower, leader) - NEAREST * spacing;
    const keepUp = Math.max(0, leader.forward) + SPEED_GAIN * behind;
    const speed = Math.min(keepUp, topSpeed, topSpeed * Math.min(1, clear / (spacing * (1 - NEAREST))));
    return speed > STANDING ? purePursuit(trail, along, follower, speed) : {};
  };
}

/** Where the leader has left no trail yet: the arc by which it could have come from the follower, if that is behind it. */
function arcTo(leader: Pose, follower: Pose): Segment {
  const { x, y } = relativeTo(leader, follower);
  if (x >= 0 || y === 0) return line(follower, leader);
  const curvature = (2 * y) / (x * x + y * y);
  const length = (2 * Math.atan2(y, -x)) / curvature;
  return { start: advance(leader, { forward: 1, turn: curvature }, -length), length, curvature };
}
