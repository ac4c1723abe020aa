import { filter, map } from 'rxjs';
import { z } from 'zod';
import { defineService, tag } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { bodyLocator, requireDistinctTags } from './locate-tagged.ts';
import { prepareDetector, rest, watchTags } from './watch-tags.ts';

/** Seconds between two searches of the whole frame, for a tag that has come into view. */
const SEARCH_PERIOD = 1;

/**
 * It takes the place of any `tracker` that the robot has, and gives no sample while it sees none of the tags.
 *
 * @example services: [track-tags: { tags: [{ id: 3, size: 20 cm, at: { x: -34 cm, z: 30 cm }, facing: 180 deg }] }]
 */
export const trackTags = defineService({
  name: 'track-tags',
  summary: "Publishes a `tracker`: one body's pose in the robot's frame, from the tags on it that the camera sees.",
  inputs: {
    tags: z.array(tag).min(1).describe('The tags on the body, placed from the middle of its underside.'),
    rest,
  },
  reads: ['camera'],
  mayRead: ['arm'],
  publishes: 'tracker',
  check({ inputs: { tags }, camera }) {
    requireCalibratedCamera({ camera });
    requireDistinctTags(tags);
  },
  prepare: prepareDetector,
  run(context) {
    const { tags } = context.inputs;
    const ids = tags.map(({ id }) => id);
    const locate = bodyLocator(context);
    return watchTags(context, { family: tags[0]?.family as string, ids }, { seconds: SEARCH_PERIOD, ids }).pipe(
      map((frame) => {
        const pose = locate(frame, tags);
        return pose && { ...pose, time: frame.time };
      }),
      filter((pose) => pose !== undefined),
    );
  },
});
