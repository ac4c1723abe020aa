import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, distanceBetween } from '../geometry/pose.ts';
import { atOnce } from '../in-steps.ts';
import type { Prior } from '../scan-matching/icp.ts';
import { priorAfter } from '../scan-matching/icp-matcher.ts';
import type { MapMatcher, Match, View } from './map-matcher.ts';

/** The share of its travel by which a position drifts in a direction that no surface faces. */
const DRIFT = 0.02;
/** Metres between the starts that are tried along such a direction, out to this many standard deviations. */
const ALONG = { step: 0.3, sigmas: 2.5 };
/** How far a local search looks, at least. Wheels slip, and some odometry stalls and then jumps. */
const WINDOW = { distance: 1.25, turn: toRadians(100) };
/** The least score of a pose that it gives, and how many are tried. */
const PEAKS = { least: 0.45, count: 3 };
/** What a pose loses from its score for contradicting the odometry by so many sigmas, and for each metre and radian. */
const DEVIATION_COST = { most: 0.1, sigmas: 4, metre: 0.05, radian: 0.1 };
/** The standard deviations of a pose that a search has given. */
const SEARCHED = { position: 0.3, heading: 0.1 };

/** When to search nearby, and what else a pose that is found so loses from its score. */
interface Rescue {
  readonly below: number;
  costOf(pose: Pose): number;
}

export type Estimate = Pick<Match, 'pose' | 'spread' | 'weakest'>;

/** The match nearest to a pose that a search has given. */
export const refine = (map: MapMatcher, view: View, pose: Pose): Match =>
  map.match(view, { pose, ...SEARCHED }, SEARCHED.position);

/** Carries an estimate on by a step of odometry, and corrects it by a view. */
export function follow(map: MapMatcher, last: Estimate, step: Pose, view: View, rescue?: Rescue): Match {
  const moved = priorAfter(last.pose, step);
  const spread = last.spread + DRIFT * Math.hypot(step.x, step.y);
  const prior: Prior = { pose: moved.pose, position: Math.hypot(moved.position, last.spread), heading: moved.heading };
  const worth = ({ pose, score }: Match): number => {
    const [distance, turn] = [
      distanceBetween(pose, prior.pose),
      Math.abs(wrapAngle(pose.heading - prior.pose.heading)),
    ];
    const sigmas = Math.hypot(distance / prior.position, turn / prior.heading);
    const { most, metre, radian } = DEVIATION_COST;
    return score - most * Math.min(1, (sigmas / DEVIATION_COST.sigmas) ** 2) - metre * distance - radian * turn;
  };

  let best = map.match(view, prior, spread);
  const attempt = (start: Pose, costOf = (_: Pose) => 0): void => {
    const match = map.match(view, prior, spread, start);
    const net = (one: Match): number => worth(one) - costOf(one.pose) - map.costOfMisses(view, one.pose);
    if (net(match) > net(best)) best = match;
  };
  const axis = { x: prior.pose.x, y: prior.pose.y, heading: last.weakest };
  for (let along = ALONG.step; along < ALONG.sigmas * spread; along += ALONG.step)
    for (const x of [along, -along]) attempt(compose(axis, { x, y: 0, heading: prior.pose.heading - axis.heading }));
  if (rescue && best.score < rescue.below) {
    const window = { around: prior.pose, distance: Math.max(WINDOW.distance, 3 * spread), turn: WINDOW.turn };
    const peaks = atOnce(map.search(view, { window, least: Math.max(PEAKS.least, best.score), count: PEAKS.count }));
    // From a start that is not the prior's own, ICP looks farther for partners.
    for (const start of [{ ...prior.pose }, ...peaks]) attempt(start, rescue.costOf);
  }
  return best;
}
