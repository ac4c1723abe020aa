import type { Pixel } from '../../../core/values/frame.ts';
import { familyOf, isAprilTag, type TagFamily } from '../../../core/world/tag.ts';
import { clamp } from '../../numbers.ts';
import { DistortingLens } from '../distortion.ts';
import { type Calibration, intrinsicsOf } from '../intrinsics.ts';
import { greyMatOf, type OpenCv, type Own, type Pixels, withOpenCv } from '../opencv.ts';
import { refineCorners, type ShadeAt } from './refine-corners.ts';

export interface TagSearch {
  readonly family: string;
  /** By default, all of the family's. Fewer are quicker, and less often seen where there is none. */
  readonly ids?: readonly number[] | undefined;
}

export interface TagDetection {
  readonly id: number;
  /** Of its black square, counter-clockwise from its bottom left. */
  readonly corners: readonly Pixel[];
}

/** Where they differ from OpenCV's defaults. */
const SETTINGS = {
  perspectiveRemovePixelPerCell: 8,
  perspectiveRemoveIgnoredMarginPerCell: 0.25,
  errorCorrectionRate: 1,
};

/** The wrong cells that are put right, in a code of at least 6 by 6. */
const CORRECTED = 3;
/** Many things look much like a smaller code, so there each cell, and all the border, must be plainly right. */
const STRICT = { errorCorrectionRate: 0, maxErroneousBitsInBorderRate: 0, validBitIdThreshold: 0.25 };

/** The tags in a picture, by id. With `optics`, their edges may be bent by its distortion. */
export function detectTags(cv: OpenCv, picture: Pixels, search: TagSearch, optics?: Calibration): TagDetection[] {
  const family = familyOf(search.family);
  const ids = search.ids ? [...new Set(search.ids)] : Array.from({ length: family.count }, (_, id) => id);
  const order = isAprilTag(family) ? [1, 0, 3, 2] : [3, 2, 1, 0];
  const lens = lensOf(optics);
  return withOpenCv(cv, (own) => {
    const [grey, outlines, rows] = [own(greyMatOf(cv, picture)), own(new cv.MatVector()), own(new cv.Mat())];
    detectorOf(cv, own, family, ids).detectMarkers(grey, outlines, rows);
    const shadeAt = shadesOf(grey.data, picture, lens);
    const refined = (corners: Pixel[]): Pixel[] => refineCorners(corners, family.bits + 2, shadeAt);
    return Array.from(rows.data32S as Int32Array, (row, index) => {
      const outline = own(outlines.get(index)).data32F;
      const rough = order.map((corner) => lens.undistort(outline[2 * corner], outline[2 * corner + 1]));
      // The second pass searches evenly about each edge.
      return { id: ids[row] as number, corners: refined(refined(rough)).map(({ u, v }) => lens.distort(u, v)) };
    }).sort((a, b) => a.id - b.id);
  });
}

/** Loads the code that detection runs, so that the first frame takes no longer than the others. */
export function warmUp(cv: OpenCv): void {
  const pixel = (u: number, v: number): number => (Math.max(Math.abs(u - 32), Math.abs(v - 32)) < 16 ? 0 : 0xffffff);
  detectTags(cv, { width: 64, height: 64, pixel }, { family: '36h11' });
}

type Lens = Pick<DistortingLens, 'distort' | 'undistort'>;
const PINHOLE: Lens = { distort: (u, v) => ({ u, v }), undistort: (u, v) => ({ u, v }) };

export const lensOf = (optics: Calibration | undefined): Lens =>
  optics?.distortion ? new DistortingLens(intrinsicsOf(optics), optics.distortion) : PINHOLE;

/** Its dictionary has a row for each of `ids`. */
function detectorOf(cv: OpenCv, own: Own, { dictionary, bits }: TagFamily, ids: readonly number[]): OpenCv {
  const all = own(own(cv.getPredefinedDictionary(cv[`DICT_${dictionary}`])).bytesList);
  const codes = own(new cv.Mat(ids.length, all.cols, all.type()));
  const [from, to, stride] = [all.data, codes.data, all.cols * all.channels()];
  for (const [row, id] of ids.entries()) to.set(from.subarray(id * stride, (id + 1) * stride), row * stride);
  const wanted = own(new cv.aruco_Dictionary(codes, bits, CORRECTED));
  const settings = Object.assign(own(new cv.aruco_DetectorParameters()), SETTINGS, bits < 6 && STRICT);
  return own(new cv.aruco_ArucoDetector(wanted, settings, own(new cv.aruco_RefineParameters(10, 3, true))));
}

/** The picture as a pinhole camera would show it, in which edges are straight. */
function shadesOf(grey: Uint8Array, { width, height }: Pixels, lens: Lens): ShadeAt {
  const between = (at: number, share: number): number =>
    (grey[at] as number) * (1 - share) + (grey[at + 1] as number) * share;
  return (column, row) => {
    const seen = lens.distort(column, row);
    const u = clamp(seen.u, 0, width - 1.001);
    const v = clamp(seen.v, 0, height - 1.001);
    const at = (v | 0) * width + (u | 0);
    const down = v - (v | 0);
    return between(at, u - (u | 0)) * (1 - down) + between(at + width, u - (u | 0)) * down;
  };
}
