import { z } from 'zod';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { defineReferee, length, type Pose, point } from '../../core/index.ts';

const MOST_POINTS = 1000;

interface Progress {
  passed: number;
  foul?: string;
  /** Of the robot's own `pose`, in metres: the last error, and the sum of all. */
  estimate?: { last: number; sum: number; samples: number };
}

export const route = defineReferee({
  name: 'route',
  summary: 'A robot must pass points in order, touch nothing, and end at the last.',
  inputs: {
    robot: z.string().describe('The robot that drives the route.'),
    through: z.array(point).min(1).max(MOST_POINTS).describe('The points, in order.'),
    passWithin: length.positive().default('20 cm').describe('How near its centre must come to each point.'),
    mayTouch: z
      .boolean()
      .default(false)
      .describe('Whether it may run into anything on the way, and not just what `contacts` names.'),
    endWithin: length
      .positive()
      .default('5 cm')
      .describe('How near it must end to the last point, and to its own pose.'),
  },
  check: ({ inputs, modelOf }) => void modelOf('robot', inputs.robot),
  expects: ({ robot, mayTouch }) => (mayTouch ? [{ mover: robot, mayTouch: 'anything' }] : []),
  judge({ inputs: { robot, through, passWithin, endWithin }, bodyOf, contacts }, savepoint) {
    const body = bodyOf(robot);
    const progress = savepoint.recall<Progress>() ?? { passed: 0 };
    savepoint.keep(() => progress);
    let estimated: Pose | undefined;
    // At every step, and not only when it is fresh: this is the pose that a skill would get.
    const measure = (pose: Pose): void => {
      const { sum = 0, samples = 0 } = progress.estimate ?? {};
      const last = distanceBetween(pose, body.pose);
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
      onEvent(event) {
        if (event.type === 'sample' && event.sensor === 'pose' && event.robot === robot)
          estimated = event.value as Pose;
      },
      watch() {
        if (estimated) measure(estimated);
        const next = through[progress.passed];
        if (next && distanceBetween(body.pose, next) <= passWithin) progress.passed += 1;
        const contact = contacts().find(({ mover, expected }) => mover === body && !expected);
        if (contact) progress.foul ??= `${robot} ran into ${contact.other?.name ?? contact.otherPart}`;
        return progress.foul;
      },
      verdict() {
        const { estimate } = progress;
        const endError = distanceBetween(body.pose, through.at(-1) ?? body.pose);
        const errors = estimate && { poseError: estimate.last, meanPoseError: estimate.sum / estimate.samples };
        return { metrics: { endError, ...errors }, failure: judgeEnd(endError) };
      },
    };
  },
});
