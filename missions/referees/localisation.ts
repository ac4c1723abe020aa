import { z } from 'zod';
import { defineReferee, duration, type Pose } from '../../core/index.ts';

/** Its metrics are the worst error on each axis, over every sample of the sensor or service `pose` that is not `lost`. */
export const localisation = defineReferee({
  name: 'localisation',
  summary: "Measures how far a robot's pose is from the truth.",
  inputs: {
    robot: z.string().describe('The robot whose pose is measured.'),
    after: duration.default('1 s').describe('Errors before this time do not count.'),
  },
  check: ({ inputs, modelOf }) => void modelOf('robot', inputs.robot),
  judge({ inputs: { robot, after }, bodyOf }, savepoint) {
    const body = bodyOf(robot);
    let worst = savepoint.recall<{ maxErrorX: number; maxErrorY: number }>();
    savepoint.keep(() => worst);
    return {
      onEvent(event) {
        if (event.type !== 'sample' || event.sensor !== 'pose' || event.robot !== robot || event.t < after) return;
        const { x, y, lost } = event.value as Pose & { lost?: boolean };
        if (lost) return;
        worst = {
          maxErrorX: Math.max(worst?.maxErrorX ?? 0, Math.abs(x - body.pose.x)),
          maxErrorY: Math.max(worst?.maxErrorY ?? 0, Math.abs(y - body.pose.y)),
        };
      },
      verdict: () => (worst ? { metrics: worst } : { failure: `${robot} gave no pose after ${after} s` }),
    };
  },
});
