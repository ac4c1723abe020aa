import type { OpenCv } from '../../algorithms/vision/opencv.ts';
import { locateBody } from '../../algorithms/vision/tags/locate.ts';
import type { FullPose, Tools } from '../../core/index.ts';
import type { TagFrame } from './watch-tags.ts';

type Tag = Parameters<typeof locateBody>[1][number]['tag'];

/** Pixels of RMS reprojection error. A worse fit means that the tags do not sit as stated. */
const WORST_FIT = 3;

/** Throws unless one search can find all of these tags, and tell them apart. */
export function requireDistinctTags(tags: readonly Tag[]): void {
  if (new Set(tags.map(({ family }) => family)).size > 1) throw new Error('its tags must all be of one family');
  const twin = tags.find(({ id }, index) => tags.findIndex((other) => other.id === id) < index);
  if (twin) throw new Error(`two of its tags have the id ${twin.id}. Give each its own`);
}

/** Gives the pose of the body that carries some tags, if a frame shows any. It logs the first time that no pose fits. */
export function bodyLocator({ prepared: cv, log }: Pick<Tools, 'log'> & { readonly prepared: OpenCv }) {
  let hasWarned = false;
  return ({ view, detections }: TagFrame, tags: readonly Tag[]): FullPose | undefined => {
    // Of two tags with one id, either may be on another body.
    const seen = tags.flatMap((tag) => {
      const [only, second] = detections.filter(({ id }) => id === tag.id);
      return only && !second ? [{ tag, corners: only.corners }] : [];
    });
    if (seen.length === 0) return undefined;
    const { error, alternative, ...pose } = locateBody(cv, seen, view);
    if (error <= WORST_FIT) return pose;
    const ids = seen.map(({ tag }) => tag.id).join(', ');
    if (!hasWarned) log(`No pose fits the tags ${ids}. Check their sizes and places, and the camera's calibration.`);
    hasWarned = true;
    return undefined;
  };
}
