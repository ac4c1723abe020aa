import type { Pose, Twist } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, directionTo, distanceBetween, type Point, relativeTo } from '../geometry/pose.ts';
import { limit } from '../numbers.ts';

export const PUSHES = ['forward', 'turn-left', 'turn-right', 'stop'] as const;
export type Push = (typeof PUSHES)[number];
export type Side = 'left' | 'right';

/** Of the tolerance. A turn goes on until the target is this near the box's axis, so that noise cannot make it chatter. */
const TURN_ENDS_AT = 0.5;

/**
 * How to push a box toward a target in the box's own frame: Yang et al., equation 5. Where that is silent, with the
 * target abeam, this turns. Where that would push away from a target behind, this stops.
 */
export function choosePush({ x, y }: Point, tolerance: number, before: Push = 'stop'): Push {
  if (y > tolerance * (before === 'turn-left' ? TURN_ENDS_AT : 1)) return 'turn-left';
  if (y < -tolerance * (before === 'turn-right' ? TURN_ENDS_AT : 1)) return 'turn-right';
  return x > tolerance ? 'forward' : 'stop';
}

/** The four wheels' shares of top speed, from the inside of a turn out. `gap` is between the pushers' nearest wheels. */
export const turningRatios = (track: number, gap: number): [number, number, number, number] => [
  0,
  track / (gap + 2 * track),
  (gap + track) / (gap + 2 * track),
  1,
];

/** One pusher's part in a push. `spacing` is between the two pushers' centres. */
export function pushingTwist(
  push: Push,
  side: Side,
  { track, topSpeed, spacing }: Readonly<Record<'track' | 'topSpeed' | 'spacing', number>>,
): Twist {
  if (push === 'stop') return {};
  if (push === 'forward') return { forward: topSpeed };
  const [first, second, third, fourth] = turningRatios(track, spacing - track);
  const [inner, outer] = push === `turn-${side}` ? [first, second] : [third, fourth];
  const turn = (topSpeed * (outer - inner)) / track;
  return { forward: (topSpeed * (inner + outer)) / 2, turn: push === 'turn-left' ? turn : -turn };
}

/** A turn has stalled if the box has not come round by this angle in so many seconds. */
const [LEAST_TURN, STALLED_AFTER] = [toRadians(4), 3];
/** Seconds for which both then push ahead. */
const SHOVE = 2;

/**
 * Chooses each push toward a watcher. In a turn the outer pusher works nearly alone, and uphill it may stall. Both then
 * push ahead for a moment, which the published rule never would.
 */
export function pushChooser(tolerance: number, heel: number): (box: Pose, watcher: Point, time: number) => Push {
  let wanted: Push = 'stop';
  let progress = { heading: 0, time: -Infinity };
  return (box, watcher, time) => {
    const { x, y } = relativeTo(box, watcher);
    const before = wanted;
    wanted = choosePush({ x: x - heel, y }, tolerance, before);
    const hasTurned = Math.abs(wrapAngle(box.heading - progress.heading)) > LEAST_TURN;
    const stalledFor = time - progress.time - STALLED_AFTER;
    const isShoving = wanted === before && wanted.startsWith('turn') && stalledFor > 0 && stalledFor < SHOVE;
    if (isShoving && x > heel) return 'forward';
    if (wanted !== before || hasTurned || stalledFor >= SHOVE) progress = { heading: box.heading, time };
    return wanted;
  };
}

/** A box turns about a point beside it, and cannot reach a watcher that goes off its heading by much more than this. */
const WIDEST_LEAD = toRadians(45);
/** Turned farther from the line that it stands on from the box, a watcher would not have the box in its rear camera. */
const WIDEST_SIGHT = toRadians(55);
/** Metres. With the box this near its goal, the watcher leaves its route, and steers for the point so far ahead of the box. */
const HOME_STRETCH = 4;

/** The heading that is nearest to `wanted`, within `widest` of `from`. */
const toward = (wanted: number, from: number, widest: number): number =>
  wrapAngle(from + limit(wrapAngle(wanted - from), widest));

/** The heading that the watcher takes: its route's, as far as the box can follow, and at last through the goal and on. */
export function leadHeading(watcher: Pose, box: Pose, goal: Point, route: number): number {
  const isNear = distanceBetween(box, goal) < HOME_STRETCH;
  // A box that has missed its goal would circle it for ever, so it first goes on until it has room to turn.
  const hasMissed = isNear && relativeTo(box, goal).x < 0;
  const beyond = compose({ ...box, heading: directionTo(box, goal) }, { x: HOME_STRETCH, y: 0 });
  const wanted = isNear ? directionTo(watcher, beyond) : route;
  const followable = hasMissed ? box.heading : toward(wanted, box.heading, WIDEST_LEAD);
  return toward(followable, directionTo(box, watcher), WIDEST_SIGHT);
}

/** The box is there once it is near its goal and as near as it will come, or well within the tolerance. */
export function isDelivered(box: Pose, goal: Point, within: number): boolean {
  return distanceBetween(box, goal) < (relativeTo(box, goal).x < 0 ? within : within / 3);
}
