import { z } from 'zod';
import { wrapAngle } from '../algorithms/geometry/angles.ts';
import { defineDevice } from '../core/contracts/define-device.ts';
import { period } from '../core/values/fields.ts';
import { angle, length } from '../core/values/quantities.ts';

/** A service can publish it too, as the best estimate that it has. That is `lost` if it must not be trusted, and `guesses` are then other places where it may be. */
export const pose = defineDevice({
  kind: 'pose',
  summary: "The pose in the world's frame, as motion capture or a localisation system would give it.",
  spec: {
    positionNoise: length.nonnegative().default(0).describe('The standard deviation of x and of y.'),
    headingNoise: angle.nonnegative().default(0).describe('The standard deviation of the heading.'),
    period: period('50 ms'),
  },
  sample: {
    x: length,
    y: length,
    heading: angle,
    lost: z.boolean().optional(),
    guesses: z.array(z.object({ x: length, y: length, heading: angle })).optional(),
  },
  composed: {
    settings: {
      from: z
        .string()
        .describe(
          "A sensor whose x, y and heading are in the world's frame, such as an Odometry topic of ROS in the frame `map`.",
        ),
    },
    parts: ({ from }) => ({ reads: [`${from}.x`, `${from}.y`, `${from}.heading`] }),
    connect: ({ settings: { from, period }, read }) => ({
      period,
      read: () => ({
        x: Number(read(`${from}.x`)),
        y: Number(read(`${from}.y`)),
        heading: Number(read(`${from}.heading`)),
      }),
    }),
  },
  simulate: ({ spec, body, random }) => ({
    period: spec.period,
    read() {
      const { x, y, heading } = body.pose;
      return {
        x: x + random.normal(spec.positionNoise),
        y: y + random.normal(spec.positionNoise),
        heading: wrapAngle(heading + random.normal(spec.headingNoise)),
      };
    },
  }),
});
