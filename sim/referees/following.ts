import { z } from 'zod';
import { line, nearestPoint, type Segment } from '../../algorithms/geometry/path.ts';
import { distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import { length } from '../../core/values/quantities.ts';
import type { RefereeKind, Verdict } from './referee.ts';
import { centimetres, collisionOf } from './rulings.ts';

export const followingSettings = z.strictObject({
  kind: z.literal('following').describe('One robot must keep up with another, stay near its path, and touch nothing.'),
  leader: z.string().describe('The robot that leads.'),
  follower: z.string().describe('The robot that follows.'),
  within: length
    .positive()
    .default('3 cm')
    .describe("The most that the follower may be off the leader's path on average."),
  farthest: length.positive().default('1 m').describe('The most that it may ever be from the leader.'),
});

/** Metres. The leader's path is kept, and the follower's distance from it is taken, at steps of this length. */
const STEP = 0.01;
/** The follower is compared with the leader's last so many times `farthest` of path, and not with an earlier lap. */
const RECENT = 2;

interface Ledger {
  /** The leader's recent path, and the point at which it ends. */
  path: Segment[];
  end: Point;
  /** Where the follower was last measured. */
  last: Point;
  errors: { count: number; sum: number; worst: number };
  foul?: string | undefined;
}

export const following: RefereeKind<z.output<typeof followingSettings>> = {
  check({ leader, follower }, { modelOf, refuse }) {
    modelOf('leader', leader);
    if (modelOf('follower', follower) && follower === leader)
      refuse('follower', 'A robot cannot follow itself. Name another.');
  },
  create({ within, farthest, ...names }, space, savepoint) {
    const [leader, follower] = [space.body(names.leader), space.body(names.follower)];
    const pointOf = ({ x, y }: Point): Point => ({ x, y });
    const ledger = savepoint?.recall<Ledger>() ?? {
      path: [],
      end: pointOf(leader.stance),
      last: pointOf(follower.stance),
      errors: { count: 0, sum: 0, worst: 0 },
    };
    savepoint?.keep(() => ledger);
    const { path, errors } = ledger;

    const measure = (): void => {
      if (distanceBetween(ledger.end, leader.stance) >= STEP) {
        if (path.push(line(ledger.end, leader.stance)) > (RECENT * farthest) / STEP) path.shift();
        ledger.end = pointOf(leader.stance);
      }
      if (distanceBetween(ledger.last, follower.stance) < STEP || path.length === 0) return;
      ledger.last = pointOf(follower.stance);
      const nearest = nearestPoint(segmentsNear(path, follower.stance), follower.stance);
      // Until it has come to where the leader started, there is no path for it to be on.
      if (errors.count === 0 && nearest.along === 0) return;
      const error = distanceBetween(nearest, follower.stance);
      Object.assign(errors, { count: errors.count + 1, sum: errors.sum + error, worst: Math.max(errors.worst, error) });
    };
    const leftBehind = (): string | undefined =>
      distanceBetween(leader.stance, follower.stance) > farthest
        ? `${follower.name} fell more than ${farthest} m behind ${leader.name}`
        : undefined;

    return {
      watch() {
        measure();
        ledger.foul ??= collisionOf([leader, follower], space) ?? leftBehind();
        return ledger.foul;
      },
      verdict(): Verdict {
        if (errors.count === 0)
          return { failure: ledger.foul ?? `${follower.name} never came onto ${leader.name}'s path`, metrics: {} };
        const meanPathError = errors.sum / errors.count;
        const strayed = `${follower.name} was ${centimetres(meanPathError)} off ${leader.name}'s path on average`;
        const failure = ledger.foul ?? (meanPathError > within ? strayed : undefined);
        return { ...(failure && { failure }), metrics: { meanPathError, worstPathError: errors.worst } };
      },
    };
  },
};

/** The few segments that could hold the path's nearest point. */
function segmentsNear(path: readonly Segment[], point: Point): Segment[] {
  const reach = path.reduce((least, { start }) => Math.min(least, distanceBetween(start, point)), Infinity);
  return path.filter(({ start, length }) => distanceBetween(start, point) <= reach + length);
}
