import { LuDecomposition, Matrix, solve } from 'ml-matrix';
import type { Pose } from '../../core/values/pose.ts';
import { type Calibration, intrinsicsOf } from './intrinsics.ts';
import type { Corners } from './tail-marker.ts';

/** Three rows, which take a point in a camera's pan frame (x right, y forward, z up) to `depth * (u, v, 1)`. */
type Projection = readonly (readonly number[])[];

/** The middle of an upright rectangle: x ahead of the lens, y to its left, and the heading of its inward normal. */
export interface UprightPose extends Pose {
  /** How far it is above the lens. */
  readonly z: number;
  /** Of each corner, along the camera's axis. */
  readonly depths: Corners<number>;
}

/** The projection of a camera that looks `tilt` above the horizon. */
export function projectionOf(camera: Calibration & { readonly tilt: number }): Projection {
  const { fx, fy, u0, v0 } = intrinsicsOf(camera);
  const [cos, sin] = [Math.cos(camera.tilt), Math.sin(camera.tilt)];
  return [
    [fx, u0 * cos, u0 * sin],
    [0, v0 * cos + fy * sin, v0 * sin - fy * cos],
    [0, cos, sin],
  ];
}

/**
 * Zhao's pose without iteration. When robots rock, the rise of an upright edge changes only in the second order, so it
 * is taken to be `height`. That leaves six linear equations in the four depths and the edges' common lean (dX, dY):
 *
 *     z_a (u_a, v_a, 1) - z_d (u_d, v_d, 1) = M (dX, dY, height) = z_b (u_b, v_b, 1) - z_c (u_c, v_c, 1)
 *
 * Lengths come in the unit of `height`. It gives nothing for corners that no rectangle ahead of the lens could show.
 *
 * @example
 * const { x: ahead, y: left, heading } = locateUpright(corners, projectionOf(camera.spec), 0.037);
 */
export function locateUpright(corners: Corners, projection: Projection, height: number): UprightPose | undefined {
  const m = new Matrix(projection.map((row) => [...row]));
  const ray = (corner: keyof Corners, scale = 1): number[] =>
    [corners[corner].u, corners[corner].v, 1].map((value) => value * scale);
  const [none, lean] = [[0, 0, 0], (axis: number): number[] => m.getColumn(axis).map((value) => -value)];
  const columns = [
    [...ray('a'), ...none],
    [...none, ...ray('b')],
    [...none, ...ray('c', -1)],
    [...ray('d', -1), ...none],
    [...lean(0), ...lean(0)],
    [...lean(1), ...lean(1)],
  ];
  const equations = new LuDecomposition(new Matrix(columns).transpose());
  if (equations.isSingular()) return undefined;
  const rise = Matrix.columnVector([...m.getColumn(2), ...m.getColumn(2)]).mul(height);
  const [a = 0, b = 0, c = 0, d = 0] = equations.solve(rise).getColumn(0);
  if (!(Math.min(a, b, c, d) > 0)) return undefined;

  const points = solve(m, new Matrix([ray('a', a), ray('b', b), ray('c', c), ray('d', d)]).transpose());
  const mix = (...weights: number[]): number[] => points.mmul(Matrix.columnVector(weights)).getColumn(0);
  const [right = 0, forward = 0, up = 0] = mix(1 / 4, 1 / 4, 1 / 4, 1 / 4);
  // From the middle of the left edge to the middle of the right one.
  const [acrossRight = 0, acrossForward = 0] = mix(-1 / 2, 1 / 2, 1 / 2, -1 / 2);
  return { x: forward, y: -right, z: up, heading: Math.atan2(acrossForward, acrossRight), depths: { a, b, c, d } };
}
