import { z } from 'zod';
import { defineDevice } from '../core/contracts/define-device.ts';
import { angle, duration, length } from '../core/values/quantities.ts';

const pose = z.object({ x: length, y: length, z: length, roll: angle, pitch: angle, heading: angle });

const sighting = pose.extend({
  id: z.int(),
  error: z.number(),
  alternative: pose.readonly().optional(),
  corners: z.array(z.object({ u: z.number(), v: z.number() }).readonly()).readonly(),
});

export const tags = defineDevice({
  kind: 'tags',
  summary: "The AprilTags or ArUco markers in one frame, nearest first, in the robot's frame as it stood at `time`.",
  sample: { time: duration, count: z.int(), tags: z.array(sighting.readonly()).readonly() },
  fromService: true,
});
