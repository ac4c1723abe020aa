import type { Pixel } from '../../core/values/frame.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { compose, directionTo, distanceBetween, type Point } from '../geometry/pose.ts';
import { lengthOf, middleOf, type Strip, type Strips } from './colour-strips.ts';
import { intrinsicsOf } from './intrinsics.ts';
import type { Optics } from './marker-geometry.ts';

/** Where a child wears its front strip, in metres. */
export interface StripLayout {
  readonly stripLength: number;
  /** Of the boundary between its colours, above the floor. */
  readonly stripHeight: number;
  /** Ahead of the child's centre. */
  readonly stripAhead: number;
}

/** By what share of its length a strip may seem longer or shorter. */
const LENGTH_TOLERANCE = 0.25;

/**
 * The published features. `U` is how far the child is to the picture's right, in half strips. `R` is positive when it
 * heads to the picture's right of the camera, and grows as it turns counter-clockwise.
 */
export function stripFeatures({ front, side }: Strips, width: number): Record<'U' | 'R', number> {
  if (!side) return { U: (2 * middleOf(front) - width) / lengthOf(front), R: 0 };
  const both = lengthOf(side) + lengthOf(front);
  return {
    U: (middleOf(side) + middleOf(front) - width) / both,
    R: (Math.sign(middleOf(front) - middleOf(side)) * lengthOf(side)) / both,
  };
}

/**
 * The child's pose, from where the rays through its front strip's ends come down to the strip's height. The origin is
 * under the lens and x runs along the way in, so it is negative. Gives nothing for a strip of the wrong length.
 */
export function locateChild(
  front: Strip,
  camera: Optics & Pick<CameraSpec, 'at'>,
  layout: StripLayout,
): Pose | undefined {
  const drop = camera.at.z - layout.stripHeight;
  const [left, right] = [onPlane(front.left, camera, drop), onPlane(front.right, camera, drop)];
  if (!left || !right) return undefined;
  const excess = distanceBetween(left, right) / layout.stripLength - 1;
  if (excess > LENGTH_TOLERANCE || (!front.cut && excess < -LENGTH_TOLERANCE)) return undefined;
  const heading = directionTo(left, right) - Math.PI / 2;
  const x = -layout.stripAhead;
  if (front.cut === 'left') return compose({ ...right, heading }, { x, y: -layout.stripLength / 2 });
  if (front.cut === 'right') return compose({ ...left, heading }, { x, y: layout.stripLength / 2 });
  return compose({ x: (left.x + right.x) / 2, y: (left.y + right.y) / 2, heading }, { x, y: 0 });
}

function onPlane({ u, v }: Pixel, optics: Optics, drop: number): Point | undefined {
  const { fx, fy, u0, v0 } = intrinsicsOf(optics);
  const [sin, cos, down] = [Math.sin(optics.tilt), Math.cos(optics.tilt), (v - v0) / fy];
  const depth = drop / (down * cos - sin);
  return depth > 0 ? { x: -depth * (cos + down * sin), y: (depth * (u - u0)) / fx } : undefined;
}
