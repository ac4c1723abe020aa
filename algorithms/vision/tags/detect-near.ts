import { type Calibration, intrinsicsOf } from '../intrinsics.ts';
import type { OpenCv, Pixels } from '../opencv.ts';
import { detectTags, type TagDetection, type TagSearch } from './detect.ts';

/** The window reaches beyond the tags by this share of the largest, and by so many pixels more. */
const [MARGIN_SHARE, MARGIN_PIXELS] = [0.3, 12];

/** `detectTags`, in a window about where some tags were. It reads no other pixel. */
export function detectTagsNear(
  cv: OpenCv,
  picture: Pixels,
  search: TagSearch,
  optics: Calibration,
  last: readonly TagDetection[],
): TagDetection[] {
  const spanOf = (axis: 'u' | 'v', size: number): [first: number, count: number] => {
    const places = last.map(({ corners }) => corners.map((corner) => corner[axis]));
    const margin = MARGIN_PIXELS + MARGIN_SHARE * Math.max(...places.map((at) => Math.max(...at) - Math.min(...at)));
    const first = Math.max(0, Math.floor(Math.min(...places.flat()) - margin));
    return [first, Math.min(size, Math.ceil(Math.max(...places.flat()) + margin)) - first];
  };
  const [[left, width], [top, height]] = [spanOf('u', picture.width), spanOf('v', picture.height)];
  const { u0, v0 } = intrinsicsOf(optics);
  const window = { width, height, pixel: (u: number, v: number) => picture.pixel(left + u, top + v) };
  const shifted = { ...optics, principalPoint: { u: u0 - left, v: v0 - top } };
  return detectTags(cv, window, search, shifted).map(({ id, corners }) => ({
    id,
    corners: corners.map(({ u, v }) => ({ u: left + u, v: top + v })),
  }));
}
