import { z } from 'zod';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { offsetOf } from '../../algorithms/outdoors/geodesy.ts';
import { coordinates, defineReferee, length } from '../../core/index.ts';

export const destination = defineReferee({
  name: 'destination',
  summary: 'A robot must end near a latitude and longitude. The metric `miss` is how far off it is.',
  inputs: {
    robot: z.string().describe("The robot's name in the mission."),
    goal: coordinates.describe('Where it must end.'),
    within: length.positive().describe('How near its centre must be.'),
  },
  check: ({ inputs, modelOf }) => void modelOf('robot', inputs.robot),
  judge: ({ inputs: { robot, goal, within }, bodyOf, origin }) => ({
    verdict() {
      const miss = distanceBetween(bodyOf(robot).pose, offsetOf(goal, origin));
      const failure = `${robot} ended ${miss.toFixed(1)} m from its goal, and must be within ${within} m`;
      return { metrics: { miss }, failure: miss > within && failure };
    },
  }),
});
