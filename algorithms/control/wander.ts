import type { Twist } from '../../core/values/pose.ts';
import type { Scan } from '../../core/values/samples.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import type { Point } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';
import { returnsOf } from '../scan-matching/scan.ts';

/** Metres a second, and radians a second. */
const SLOWLY = { forward: 0.2, turn: 0.5 };
/** Metres that it keeps beside itself, that it needs ahead to go on, and beyond which more room is no better. */
const ROOM = { beside: 0.05, ahead: 0.3, plenty: 3 };
/** The directions that it chooses among, nearest first, and the metres of room that each radian of turning must earn. */
const DIRECTIONS = [0, 10, -10, 20, -20, 35, -35, 50, -50, 70, -70].map(toRadians);
const TURN_COST = 1;
/** With fewer returns than this the lidar may be covered, and then free floor cannot be told from a wall. */
const FEWEST_RETURNS = 10;

/** Drives slowly into the room that a lidar shows, or turns on the spot, or stands if it can do neither safely. */
export function wander(
  scan: Scan,
  size: { readonly length: number; readonly width: number },
  onTheSpot: boolean,
): Twist {
  const returns = returnsOf(scan).filter(({ x, y }) => Math.abs(x) > size.length / 2 || Math.abs(y) > size.width / 2);
  if (returns.length < FEWEST_RETURNS) return {};
  const radius = Math.hypot(size.length, size.width) / 2;
  const canTurn = returns.every(({ x, y }) => Math.hypot(x, y) > radius + ROOM.beside);
  const halfWidth = (canTurn ? radius : size.width / 2) + ROOM.beside;
  const roomToward = (direction: number): number =>
    isInView(scan, direction) ? reachToward(returns, direction, halfWidth) - radius : 0;
  const canGoOn = roomToward(0) > ROOM.ahead;
  if (!canTurn) return canGoOn ? { forward: SLOWLY.forward } : {};
  if (onTheSpot || !canGoOn) return { turn: SLOWLY.turn };
  const worth = DIRECTIONS.map((turn) => Math.min(roomToward(turn), ROOM.plenty) - TURN_COST * Math.abs(turn));
  return { forward: SLOWLY.forward, turn: limit(DIRECTIONS[worth.indexOf(Math.max(...worth))] ?? 0, SLOWLY.turn) };
}

function isInView({ firstAngle, angleStep, ranges }: Scan, direction: number): boolean {
  const half = (angleStep * ranges.length) / 2;
  return Math.abs(wrapAngle(direction - firstAngle - half)) < Math.abs(half);
}

/** How far from the robot's centre a lane is free. */
function reachToward(returns: readonly Point[], direction: number, halfWidth: number): number {
  const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
  return returns.reduce((reach, { x, y }) => {
    const along = x * cos + y * sin;
    return along > 0 && Math.abs(y * cos - x * sin) < halfWidth ? Math.min(reach, along) : reach;
  }, Infinity);
}
