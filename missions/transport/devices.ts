import { z } from 'zod';
import { wrapAngle } from '../../algorithms/geometry/angles.ts';
import { relativeInSpace } from '../../algorithms/geometry/rotation.ts';
import {
  angle,
  defineDevice,
  duration,
  length,
  period,
  type SimulatedBody,
  suggest,
  type WithSpec,
} from '../../core/index.ts';

export const tracker = defineDevice({
  kind: 'tracker',
  summary: "One other body's pose in the robot's own frame, as a tracker of fiducial tags would give it.",
  spec: {
    target: z.string().describe('The item or robot that it follows.'),
    positionNoise: length.nonnegative().default(0).describe('The standard deviation of x, of y and of z.'),
    angleNoise: angle.nonnegative().default(0).describe('The standard deviation of roll, of pitch and of the heading.'),
    period: period('50 ms'),
  },
  sample: { x: length, y: length, heading: angle, z: length, roll: angle, pitch: angle, time: duration.optional() },
  checkInWorld: ({ robot, name, spec: { target }, bodies }) =>
    !bodies.includes(target) &&
    `For ${robot}'s tracker "${name}" to follow, there is no item or robot "${target}". ${suggest(target, bodies)}`,
  // It measures from the middle of one underside to the middle of the other, and never loses sight.
  simulate({ spec, body, bodies, random }) {
    const target = bodies.get(spec.target) as SimulatedBody;
    return {
      period: spec.period,
      read() {
        const { x, y, z, roll, pitch, heading } = relativeInSpace(body.pose, target.pose);
        return {
          x: x + random.normal(spec.positionNoise),
          y: y + random.normal(spec.positionNoise),
          z: z + random.normal(spec.positionNoise),
          roll: roll + random.normal(spec.angleNoise),
          pitch: pitch + random.normal(spec.angleNoise),
          heading: wrapAngle(heading + random.normal(spec.angleNoise)),
        };
      },
    };
  },
});

export const route = defineDevice({
  kind: 'route',
  summary: 'The way to a goal: the heading to take from here, and where the goal is, in the frame of `pose`.',
  sample: { x: length, y: length, heading: angle },
  fromService: true,
});

declare module '../../core/index.ts' {
  interface Devices {
    tracker: WithSpec<typeof tracker, unknown>;
    route: WithSpec<typeof route, unknown>;
  }
}
