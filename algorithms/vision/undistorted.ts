import type { Frame } from '../../core/values/frame.ts';
import { clamp } from '../numbers.ts';
import { mix } from './colours.ts';
import { DistortingLens } from './distortion.ts';
import { type Calibration, intrinsicsOf } from './intrinsics.ts';

/**
 * What a pinhole camera with the same intrinsics would show, worked out where it is read. Where the lens shows less
 * than that, the picture's edge is repeated.
 *
 * @example
 * camera.frames$.pipe(map((frame) => undistorted(frame, camera.spec)));
 */
export function undistorted(frame: Frame, optics: Calibration): Frame {
  if (!optics.distortion) return frame;
  const { width, height, time } = frame;
  const lens = new DistortingLens(intrinsicsOf(optics), optics.distortion);
  const source = (column: number, row: number) => {
    const { u, v } = lens.distort(column, row);
    return { u: clamp(u, 0, width - 1), v: clamp(v, 0, height - 1) };
  };
  const pixel = (column: number, row: number): number => {
    const { u, v } = source(column, row);
    const [left, top, right, bottom] = [Math.floor(u), Math.floor(v), Math.ceil(u), Math.ceil(v)];
    const upper = mix(frame.pixel(left, top), frame.pixel(right, top), u - left);
    return mix(upper, mix(frame.pixel(left, bottom), frame.pixel(right, bottom), u - left), v - top);
  };
  // A depth between a near and a far one would be that of nothing.
  const depth = (column: number, row: number): number => {
    const { u, v } = source(column, row);
    return frame.depth?.(Math.round(u), Math.round(v)) ?? Infinity;
  };
  return { width, height, time, pixel, ...(frame.depth && { depth }) };
}
