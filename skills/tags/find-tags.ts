import { map } from 'rxjs';
import { z } from 'zod';
import { locateTag } from '../../algorithms/vision/tags/locate.ts';
import { defineService, length, tag } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { prepareDetector, rest, watchTags } from './watch-tags.ts';

/**
 * A tag's x axis points out of its face, so one that squarely faces the robot has a heading of 180 degrees.
 *
 * @example services: [find-tags: { size: 10 cm, ids: [3, 4] }]
 */
export const findTags = defineService({
  name: 'find-tags',
  summary: "Publishes the AprilTags or ArUco markers that the camera sees, with their poses in the robot's frame.",
  inputs: {
    size: tag.shape.size,
    family: tag.shape.family,
    ids: z.array(tag.shape.id).min(1).optional().describe('The only ids to look for, which is quicker.'),
    sizes: z.record(z.string().regex(/^\d+$/), length.positive()).default({}).describe('Other sizes, by id.'),
    rest,
    standby: z.boolean().default(false).describe('Whether it looks only while a skill or a condition reads its tags.'),
  },
  reads: ['camera'],
  mayRead: ['arm'],
  publishes: 'tags',
  check({ inputs: { family, ids = [] }, camera }) {
    requireCalibratedCamera({ camera });
    const [issue] = ids.flatMap((id) => tag.safeParse({ id, family, size: 1, at: {} }).error?.issues ?? []);
    if (issue) throw new Error(issue.message);
  },
  prepare: prepareDetector,
  run(context) {
    const { inputs, prepared: cv } = context;
    return watchTags(context, inputs).pipe(
      map(({ time, view, detections }) => {
        const tags = detections
          .map(({ id, corners }) => ({ id, ...locateTag(cv, corners, inputs.sizes[id] ?? inputs.size, view), corners }))
          .sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y));
        return { time, count: tags.length, tags };
      }),
    );
  },
});
