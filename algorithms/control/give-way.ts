import type { Pose, Twist } from '../../core/values/pose.ts';
import type { Mover } from '../estimation/mover-tracker.ts';
import { advance, distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';

/** Metres that it keeps, beyond both radii, from what may move: when it drives, and when it turns and so sees less. */
const [DRIVING_ROOM, TURNING_ROOM] = [0.19, 0.24];
/** Seconds. A mover that has not been seen for the first is out of sight. It is taken to keep its velocity for the second. */
const [IN_SIGHT, COASTING] = [0.4, 2];
/** Seconds for which a mover that went out of sight close by may still be there. */
const LINGERING = 8;
/** Seconds ahead at which the robot's place is compared with each mover's, as it drives and as it turns. */
const [DRIVING_TIMES, TURNING_TIMES] = [
  [0.12, 0.3, 0.6, 0.9, 1.2],
  [0, 0.4],
];
/** Metres a second. A robot that is slower is taken to be speeding up, by this much each second. */
const GETTING_UNDER_WAY = 1;
/** Metres. A motion with less to go is as good as a turn on the spot. A mover that is less far ahead is abreast. */
const [ARRIVED, ABREAST] = [0.03, 0.1];
/** In its own radii. A tighter curve is as good as a turn on the spot too. */
const TIGHTEST_CURVE = 2 / 3;

/** What a robot is about to do. `radius` is to its farthest corner, and `toGo` the metres after which it will stop. */
interface Intent {
  readonly pose: Pose;
  readonly twist: Twist;
  readonly radius: number;
  readonly toGo: number;
}

/** Whether a robot that sees only ahead had better stand, since it might run into a mover. */
export function mustGiveWay(intent: Intent, movers: readonly Mover[], now: number): boolean {
  const { forward = 0, turn = 0 } = intent.twist;
  const isDriving = forward > TIGHTEST_CURVE * intent.radius * Math.abs(turn) && intent.toGo >= ARRIVED;
  return movers.some((mover) => (isDriving ? isInTheWay : isWithinSweep)(intent, mover, now - mover.time));
}

function predicted({ x, y, velocity }: Mover, seconds: number): Point {
  const coasted = Math.min(seconds, COASTING);
  return { x: x + (velocity?.x ?? 0) * coasted, y: y + (velocity?.y ?? 0) * coasted };
}

function isWithinSweep({ pose, radius }: Intent, mover: Mover, age: number): boolean {
  const isInSight = age < IN_SIGHT;
  const room = radius + mover.radius + (isInSight && mover.isParked ? 0 : TURNING_ROOM);
  const isNear = (point: Point): boolean => distanceBetween(pose, point) < room;
  if (age < COASTING + 1 && TURNING_TIMES.some((seconds) => isNear(predicted(mover, age + seconds)))) return true;
  return !isInSight && age < LINGERING && isNear(mover);
}

/** A mover that comes from abreast or behind is left to look out for itself, since standing would not help. */
function isInTheWay({ pose, twist: { forward = 0, turn = 0 }, radius, toGo }: Intent, mover: Mover, age: number) {
  const reach = radius + mover.radius;
  if (age > (distanceBetween(pose, mover) < reach + TURNING_ROOM ? LINGERING : COASTING)) return false;
  const isUnderWay = forward >= GETTING_UNDER_WAY;
  // Curves are short, so half of this one is the better guess.
  const curvature = forward > GETTING_UNDER_WAY / 2 ? turn / forward / 2 : 0;
  return DRIVING_TIMES.some((seconds) => {
    const way = forward * seconds + (isUnderWay ? 0 : (GETTING_UNDER_WAY * seconds ** 2) / 2);
    if (way > toGo + DRIVING_ROOM) return false;
    const there = advance(pose, { forward: 1, turn: curvature }, Math.min(way, toGo));
    const { x, y } = relativeTo(there, predicted(mover, age + seconds));
    return x > ABREAST && Math.hypot(x, y) < reach + (mover.isParked ? 0 : DRIVING_ROOM);
  });
}
