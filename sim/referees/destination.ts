import { z } from 'zod';
import { distanceBetween } from '../../algorithms/geometry/pose.ts';
import { offsetOf } from '../../algorithms/outdoors/geodesy.ts';
import { coordinates } from '../../core/values/coordinates.ts';
import { length } from '../../core/values/quantities.ts';
import { NULL_ISLAND } from '../earth.ts';
import type { RefereeKind } from './referee.ts';

export const destinationSettings = z.strictObject({
  kind: z
    .literal('destination')
    .describe('A robot must end near a latitude and longitude. The metric `miss` is how far off it is.'),
  robot: z.string().describe("The robot's name in the mission."),
  goal: coordinates.describe('Where it must end.'),
  within: length.positive().describe('How near its centre must be.'),
});

export const destination: RefereeKind<z.output<typeof destinationSettings>> = {
  check: ({ robot }, { modelOf }) => void modelOf('robot', robot),
  create: ({ robot, goal, within }, space, _savepoint, _log, earth = NULL_ISLAND) => ({
    watch: () => undefined,
    verdict() {
      const miss = distanceBetween(space.body(robot).stance, offsetOf(goal, earth.origin));
      const failure = `${robot} ended ${miss.toFixed(1)} m from its goal, and must be within ${within} m`;
      return { metrics: { miss }, ...(miss > within && { failure }) };
    },
  }),
};
