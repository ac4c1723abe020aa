import { distinctUntilChanged, filter, map, type Observable } from 'rxjs';
import { loadOpenCv, type OpenCv } from '../../algorithms/vision/opencv.ts';
import { detectTags, type TagDetection, type TagSearch, warmUp } from '../../algorithms/vision/tags/detect.ts';
import { detectTagsNear } from '../../algorithms/vision/tags/detect-near.ts';
import type { Viewpoint } from '../../algorithms/vision/tags/locate.ts';
import { duration, type Frame, type Mark, type Tools } from '../../core/index.ts';
import { followLens, type Mounting } from './lens-pose.ts';

export const rest = duration.default(0).describe('The least time between two looks, to spare the processor.');

/** Seconds by which a frame may come early, and still be looked at. */
const JITTER = 1e-3;

export async function prepareDetector(): Promise<OpenCv> {
  const cv = await loadOpenCv();
  warmUp(cv);
  return cv;
}

type Watching = Mounting &
  Pick<Tools, 'report'> & {
    readonly prepared: OpenCv;
    readonly inputs: { rest: number; standby?: boolean };
    isRead(): boolean;
  };

/** What one frame showed, and from where. */
export interface TagFrame {
  readonly time: number;
  readonly view: Viewpoint;
  readonly detections: readonly TagDetection[];
}

/** For `seconds` after a search of the whole frame, it looks only where these tags last were, unless it misses one there. */
interface Following {
  readonly seconds: number;
  readonly ids: readonly number[];
}

/** Runs the detector on each frame whose viewpoint is known, and reports what it finds as an overlay. */
export function watchTags(context: Watching, search: TagSearch, following?: Following): Observable<TagFrame> {
  const { camera, inputs, prepared: cv, report } = context;
  const optics = camera.spec;
  const lensAt = followLens(context);
  let detections: TagDetection[] = [];
  let searchedAt = -Infinity;
  const detect = (frame: Frame): TagDetection[] => {
    const followed = (some: TagDetection[]) => some.filter(({ id }) => following?.ids.includes(id));
    const last = followed(detections);
    if (following && last.length > 0 && frame.time - searchedAt < following.seconds) {
      const near = detectTagsNear(cv, frame, search, optics, last);
      if (followed(near).length >= last.length) return near;
    }
    searchedAt = frame.time;
    return detectTags(cv, frame, search, optics);
  };
  return camera.frames$.pipe(
    distinctUntilChanged((last, next) => next.time - last.time < inputs.rest - JITTER),
    map((frame) => {
      const { time, width, height } = frame;
      if (width !== optics.width || height !== optics.height)
        throw new Error(
          `a frame is ${width}x${height}, but the camera's optics are for ${optics.width}x${optics.height}`,
        );
      const lens = lensAt(time);
      if (!lens) return undefined;
      detections = inputs.standby && !context.isRead() ? [] : detect(frame);
      report('tags', { time, marks: detections.map(outlineOf) });
      return { time, view: { optics, lens }, detections };
    }),
    filter((seen) => seen !== undefined),
  );
}

const outlineOf = ({ id, corners }: TagDetection): Mark => ({
  shape: 'line',
  through: [...corners, ...corners.slice(0, 1)],
  label: `tag ${id}`,
});
