import { filter, map } from 'rxjs';
import { z } from 'zod';
import { locateBody } from '../../algorithms/vision/tags/locate.ts';
import { defineService, tag } from '../../core/index.ts';
import { requireCalibratedCamera } from '../camera-needs.ts';
import { prepareDetector, rest, watchTags } from './watch-tags.ts';

/** Pixels of RMS reprojection error. A worse fit means that the tags do not sit as stated. */
const WORST_FIT = 3;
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
    if (new Set(tags.map(({ family }) => family)).size > 1) throw new Error('its tags must all be of one family');
    const twin = tags.find(({ id }, index) => tags.findIndex((other) => other.id === id) < index);
    if (twin) throw new Error(`two of its tags have the id ${twin.id}. Give each its own`);
  },
  prepare: prepareDetector,
  run(context) {
    const { inputs, prepared: cv, log } = context;
    const search = { family: inputs.tags[0]?.family as string, ids: inputs.tags.map(({ id }) => id) };
    let hasWarned = false;
    return watchTags(context, search, SEARCH_PERIOD).pipe(
      map(({ time, view, detections }) => {
        // Of two tags with one id, either may be on another body.
        const seen = inputs.tags.flatMap((tag) => {
          const [only, second] = detections.filter(({ id }) => id === tag.id);
          return only && !second ? [{ tag, corners: only.corners }] : [];
        });
        if (seen.length === 0) return undefined;
        const { error, alternative, ...pose } = locateBody(cv, seen, view);
        if (error <= WORST_FIT) return { ...pose, time };
        const ids = seen.map(({ tag }) => tag.id).join(', ');
        if (!hasWarned)
          log(`No pose fits the tags ${ids}. Check their sizes and places, and the camera's calibration.`);
        hasWarned = true;
        return undefined;
      }),
      filter((pose) => pose !== undefined),
    );
  },
});
