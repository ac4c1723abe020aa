import type { CameraSpec } from '../../devices/specs.ts';

/** What a calibration tells of a camera. */
export type Calibration = Pick<
  CameraSpec,
  'width' | 'height' | 'focalLength' | 'verticalFocalLength' | 'principalPoint' | 'distortion'
>;

/** In pixels. A point `right` and `down` of the axis, at a depth of one, shows at (u0 + fx * right, v0 + fy * down). */
export type Intrinsics = Readonly<Record<'fx' | 'fy' | 'u0' | 'v0', number>>;

/** Unless a calibration says otherwise, pixels are square and the axis runs through the middle of the image. */
export function intrinsicsOf({
  width,
  height,
  focalLength,
  verticalFocalLength,
  principalPoint,
}: Calibration): Intrinsics {
  return {
    fx: focalLength,
    fy: verticalFocalLength ?? focalLength,
    u0: principalPoint?.u ?? (width - 1) / 2,
    v0: principalPoint?.v ?? (height - 1) / 2,
  };
}
