import { z } from 'zod';
import type { Pose } from '../../core/values/pose.ts';
import { duration } from '../../core/values/quantities.ts';
import type { RefereeKind } from './referee.ts';

export const localisationSettings = z.strictObject({
  kind: z.literal('localisation').describe("Measures how far a robot's pose is from the truth."),
  robot: z.string().describe('The robot whose pose is measured.'),
  after: duration.default('1 s').describe('Errors before this time do not count.'),
});

/** Its metrics are the worst error on each axis, over every sample of the sensor or service `pose`. */
export const localisation: RefereeKind<z.output<typeof localisationSettings>> = {
  check: ({ robot }, checking) => void checking.modelOf('robot', robot),

  create({ robot, after }, space, savepoint, log) {
    const body = space.body(robot);
    let worst = savepoint?.recall<{ maxErrorX: number; maxErrorY: number }>();
    savepoint?.keep(() => worst);
    log.events$.subscribe((event) => {
      if (event.type !== 'sample' || event.sensor !== 'pose' || event.robot !== robot || event.t < after) return;
      const { x, y } = event.value as Pose;
      worst = {
        maxErrorX: Math.max(worst?.maxErrorX ?? 0, Math.abs(x - body.stance.x)),
        maxErrorY: Math.max(worst?.maxErrorY ?? 0, Math.abs(y - body.stance.y)),
      };
    });
    return {
      watch: () => undefined,
      verdict: () => (worst ? { metrics: worst } : { failure: `${robot} gave no pose after ${after} s`, metrics: {} }),
    };
  },
};
