import { z } from 'zod';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import type { Pose } from '../../core/values/pose.ts';
import { length } from '../../core/values/quantities.ts';
import { point } from '../../core/world/layout.ts';
import { nameOf } from '../contact.ts';
import type { RefereeKind } from './referee.ts';

const MOST_POINTS = 1000;

export const routeSettings = z.strictObject({
  kind: z.literal('route').describe('A robot must pass points in order, touch nothing, and end at the last.'),
  robot: z.string().describe('The robot that drives the route.'),
  through: z.array(point).min(1).max(MOST_POINTS).describe('The points, in order.'),
  passWithin: length.positive().default('20 cm').describe('How near its centre must come to each point.'),
  mayTouch: z
    .boolean()
    .default(false)
    .describe('Whether it may run into anything on the way, and not just what `contacts` names.'),
  endWithin: length.positive().default('5 cm').describe('How near it must end to the last point, and to its own pose.'),
});

interface Progress {
  passed: number;
  foul?: string;
  /** Of the robot's own `pose`, in metres: the last error, and the sum of all. */
  estimate?: { last: number; sum: number; samples: number };
}

export const route: RefereeKind<z.output<typeof routeSettings>> = {
  check: ({ robot }, { modelOf }) => void modelOf('robot', robot),
  expects: ({ robot, mayTouch }) => (mayTouch ? [{ mover: [robot], mayTouch: ['anything'] }] : []),

  create({ robot, through, passWithin, endWithin }, space, savepoint, log) {
    const body = space.body(robot);
    const progress = savepoint?.recall<Progress>() ?? { passed: 0 };
    savepoint?.keep(() => ({ ...progress }));
    let believed: Pose | undefined;
    log.events$.subscribe((event) => {
      if (event.type === 'sample' && event.sensor === 'pose' && event.robot === robot) believed = event.value as Pose;
    });
    // At every step, and not only when it is fresh: this is the pose that a skill would get.
    const measure = (pose: Pose): void => {
      const { sum = 0, samples = 0 } = progress.estimate ?? {};
      const last = distanceBetween(pose, body.stance);
      progress.estimate = { last, sum: sum + last, samples: samples + 1 };
    };

    const judgeEnd = (endError: number): string | undefined => {
      const { passed, estimate } = progress;
      const missed = through[passed];
      if (missed)
        return `${robot} never came within ${passWithin} m of point ${passed + 1}, (${missed.x}, ${missed.y})`;
      if (endError > endWithin) return `${robot} ended ${endError.toFixed(3)} m from the last point`;
      if (estimate && estimate.last > endWithin)
        return `${robot} ended ${estimate.last.toFixed(3)} m from its own pose`;
      return undefined;
    };

    return {
      watch() {
        if (believed) measure(believed);
        const next = through[progress.passed];
        if (next && distanceBetween(body.stance, next) <= passWithin) progress.passed += 1;
        const contact = space.contacts.find(({ mover, isDeclared }) => mover === body && !isDeclared);
        if (contact) progress.foul ??= `${robot} ran into ${nameOf(contact.other)}`;
        return progress.foul;
      },
      verdict() {
        const { estimate } = progress;
        const endError = distanceBetween(body.stance, through.at(-1) ?? body.stance);
        const failure = progress.foul ?? judgeEnd(endError);
        const errors = estimate && { poseError: estimate.last, meanPoseError: estimate.sum / estimate.samples };
        return { metrics: { endError, ...errors }, ...(failure && { failure }) };
      },
    };
  },
};
