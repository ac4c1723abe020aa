import type { Pose } from '../../core/values/pose.ts';
import { toRadians, wrapAngle } from '../geometry/angles.ts';
import { compose, distanceBetween, isApart } from '../geometry/pose.ts';
import type { Prior } from '../scan-matching/icp.ts';
import { priorAfter } from '../scan-matching/icp-matcher.ts';
import type { MapMatcher, Match, View } from './map-matcher.ts';

/** The share of its travel by which a position drifts in a direction that no surface faces. */
const DRIFT = 0.02;
/** Metres between the starts that are tried along such a direction, out to this many standard deviations. */
const ALONG = { step: 0.3, sigmas: 2.5 };
/** How far a local search looks, at least. Wheels slip, and some odometry stalls and then jumps. */
const WINDOW = { distance: 1.25, turn: toRadians(100) };
/** What a pose loses from its score for each metre and radian by which it contradicts the odometry. */
const DEVIATION_COST = { metre: 0.1, radian: 0.15 };
/** The standard deviations of a pose that a search has given. */
const SEARCHED = { position: 0.3, heading: 0.1 };

export type Estimate = Pick<Match, 'pose' | 'spread' | 'weakest'>;

/** The match nearest to a pose that a search has given. */
export const refine = (map: MapMatcher, view: View, pose: Pose): Match => map.match(view, { pose, ...SEARCHED });

/** Carries an estimate on by a step of odometry, and corrects it by a view. Below a score of `enough`, it searches nearby. */
export function follow(map: MapMatcher, last: Estimate, step: Pose, view: View, enough = -Infinity): Match {
  const moved = priorAfter(last.pose, step);
  const spread = last.spread + DRIFT * Math.hypot(step.x, step.y);
  const prior: Prior = { pose: moved.pose, position: Math.hypot(moved.position, last.spread), heading: moved.heading };
  const worth = ({ pose, score }: Match): number =>
    score -
    DEVIATION_COST.metre * Math.max(0, distanceBetween(pose, prior.pose) - spread) -
    DEVIATION_COST.radian * Math.abs(wrapAngle(pose.heading - prior.pose.heading));

  let best = map.match(view, prior);
  const attempt = (start: Pose): void => {
    const match = refine(map, view, start);
    if (worth(match) > worth(best) + MARGIN) best = match;
  };
  const axis = { x: prior.pose.x, y: prior.pose.y, heading: last.weakest };
  for (let along = ALONG.step; along < ALONG.sigmas * spread; along += ALONG.step)
    for (const x of [along, -along]) attempt(compose(axis, { x, y: 0, heading: prior.pose.heading - axis.heading }));
  if (best.score < enough) {
    const window = { around: prior.pose, distance: Math.max(WINDOW.distance, 3 * spread), turn: WINDOW.turn };
    for (const start of [prior.pose, ...map.search(view, { window, least: Math.max(0.3, best.score), count: 3 })])
      attempt(start);
  }
  return best.spread > spread && !isApart(best.pose, prior.pose, spread, Math.PI) ? { ...best, spread } : best;
}
const MARGIN = 0.01;
