import type { Twist } from '../../core/values/pose.ts';
import type { Point } from '../geometry/pose.ts';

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
