import { z } from 'zod';
import { line, nearestPoint, type Segment } from '../../../algorithms/geometry/path.ts';
import { distanceBetween, type Point } from '../../../algorithms/geometry/pose.ts';
import { defineReferee, length } from '../../../core/index.ts';
import { centimetres, collisionOf } from './reasons.ts';

/** Metres. The leader's path is kept, and the follower's distance from it is taken, at steps of this length. */
const STEP = 0.01;
/** The follower is compared with the leader's last so many times `farthest` of path, and not with an earlier lap. */
const RECENT = 2;

interface State {
  /** The leader's recent path, and the point at which it ends. */
  path: Segment[];
  end: Point;
  /** Where the follower was last measured. */
  last: Point;
  errors: { count: number; sum: number; worst: number };
  foul?: string | undefined;
}

export const following = defineReferee({
  name: 'following',
  summary: 'One robot must keep up with another, stay near its path, and touch nothing.',
  inputs: {
    leader: z.string().describe('The robot that leads.'),
    follower: z.string().describe('The robot that follows.'),
    within: length
      .positive()
      .default('3 cm')
      .describe("The most that the follower may be off the leader's path on average."),
    farthest: length.positive().default('1 m').describe('The most that it may ever be from the leader.'),
  },
  check({ inputs: { leader, follower }, modelOf, refuse }) {
    modelOf('leader', leader);
    if (modelOf('follower', follower) && follower === leader)
      refuse('follower', 'A robot cannot follow itself. Name another.');
  },
  judge({ inputs: { within, farthest, ...names }, bodyOf, contacts }, savepoint) {
    const [leader, follower] = [bodyOf(names.leader), bodyOf(names.follower)];
    const pointOf = ({ x, y }: Point): Point => ({ x, y });
    const state = savepoint.recall<State>() ?? {
      path: [],
      end: pointOf(leader.pose),
      last: pointOf(follower.pose),
      errors: { count: 0, sum: 0, worst: 0 },
    };
    savepoint.keep(() => state);
    const { path, errors } = state;

    const measure = (): void => {
      if (distanceBetween(state.end, leader.pose) >= STEP) {
        if (path.push(line(state.end, leader.pose)) > (RECENT * farthest) / STEP) path.shift();
        state.end = pointOf(leader.pose);
      }
      if (distanceBetween(state.last, follower.pose) < STEP || path.length === 0) return;
      state.last = pointOf(follower.pose);
      const nearest = nearestPoint(segmentsNear(path, follower.pose), follower.pose);
      // Until it has come to where the leader started, there is no path for it to be on.
      if (errors.count === 0 && nearest.along === 0) return;
      const error = distanceBetween(nearest, follower.pose);
      Object.assign(errors, { count: errors.count + 1, sum: errors.sum + error, worst: Math.max(errors.worst, error) });
    };
    const leftBehind = (): string | undefined =>
      distanceBetween(leader.pose, follower.pose) > farthest
        ? `${follower.name} fell more than ${farthest} m behind ${leader.name}`
        : undefined;

    return {
      watch() {
        measure();
        state.foul ??= collisionOf([leader, follower], contacts()) ?? leftBehind();
        return state.foul;
      },
      verdict() {
        if (errors.count === 0) return { failure: `${follower.name} never came onto ${leader.name}'s path` };
        const meanPathError = errors.sum / errors.count;
        const strayed = `${follower.name} was ${centimetres(meanPathError)} off ${leader.name}'s path on average`;
        return { failure: meanPathError > within && strayed, metrics: { meanPathError, worstPathError: errors.worst } };
      },
    };
  },
});

/** The few segments that could hold the path's nearest point. */
function segmentsNear(path: readonly Segment[], point: Point): Segment[] {
  const reach = path.reduce((least, { start }) => Math.min(least, distanceBetween(start, point)), Infinity);
  return path.filter(({ start, length }) => distanceBetween(start, point) <= reach + length);
}
