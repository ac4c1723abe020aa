import type { Point3 } from '../geometry/pose.ts';
import { meanOf } from '../numbers.ts';
import { type Calibration, intrinsicsOf } from '../vision/intrinsics.ts';
import { type OpenCv, type Own, withOpenCv } from '../vision/opencv.ts';
import { type Board, type Corners, placeOfCorner } from './charuco.ts';

/** The board in one picture. */
export interface View {
  readonly name: string;
  readonly corners: Corners;
}

export type Size = Pick<Calibration, 'width' | 'height'>;

export interface CameraFit {
  readonly calibration: Required<Calibration>;
  /** The standard deviation of the focal length, as a share of it. */
  readonly uncertainty: number;
  /** The RMS reprojection error, in pixels. */
  readonly error: number;
  /** For each view: its own error, and the way that the board faced. */
  readonly errors: readonly number[];
  readonly normals: readonly Point3[];
}

/** Zhang's method, with Brown and Conrady's distortion. */
export function fitCamera(cv: OpenCv, board: Board, views: readonly View[], size: Size, hasK3: boolean): CameraFit {
  return withOpenCv(cv, (own) => {
    const [onBoard, inPicture, turns, shifts] = Array.from({ length: 4 }, () => own(new cv.MatVector()));
    for (const { corners } of views) {
      const [points, pixels] = pointsOf(cv, own, board, corners);
      onBoard.push_back(points);
      inPicture.push_back(pixels);
    }
    const [matrix, coefficients, deviations, ofPoses, errors] = Array.from({ length: 5 }, () => own(new cv.Mat()));
    const { width, height } = size;
    const outputs = [matrix, coefficients, turns, shifts, deviations, ofPoses, errors];
    const error = cv.calibrateCameraExtended(
      onBoard,
      inPicture,
      new cv.Size(width, height),
      ...outputs,
      hasK3 ? 0 : cv.CALIB_FIX_K3,
    );

    const [focalLength, , u, , verticalFocalLength, v] = matrix.data64F;
    const [k1, k2, p1, p2, k3] = coefficients.data64F;
    const normalOf = (index: number): Point3 => {
      const rotation = own(new cv.Mat());
      cv.Rodrigues(own(turns.get(index)), rotation);
      return { x: rotation.data64F[2], y: rotation.data64F[5], z: rotation.data64F[8] };
    };
    const distortion = { k1, k2, p1, p2, ...(hasK3 && { k3 }) };
    return {
      calibration: { width, height, focalLength, verticalFocalLength, principalPoint: { u, v }, distortion },
      uncertainty: deviations.data64F[0] / focalLength,
      error,
      errors: [...errors.data64F],
      normals: views.map((_, index) => normalOf(index)),
    };
  });
}

/** The RMS error in pixels of these optics, with the board wherever suits them best. */
export function reprojectionError(cv: OpenCv, board: Board, views: readonly View[], optics: Calibration): number {
  const { fx, fy, u0, v0 } = intrinsicsOf(optics);
  const { k1 = 0, k2 = 0, k3 = 0, k4 = 0, k5 = 0, k6 = 0, p1 = 0, p2 = 0 } = optics.distortion ?? {};
  return withOpenCv(cv, (own) => {
    const matrix = own(cv.matFromArray(3, 3, cv.CV_64F, [fx, 0, u0, 0, fy, v0, 0, 0, 1]));
    const coefficients = own(cv.matFromArray(8, 1, cv.CV_64F, [k1, k2, p1, p2, k3, k4, k5, k6]));
    const misses = views.flatMap(({ corners }) => {
      const [points, pixels] = pointsOf(cv, own, board, corners);
      const [turn, shift, shown] = Array.from({ length: 3 }, () => own(new cv.Mat()));
      cv.solvePnP(points, pixels, matrix, coefficients, turn, shift);
      cv.projectPoints(points, turn, shift, matrix, coefficients, shown);
      return [...corners.values()].map(({ u, v }, index) =>
        Math.hypot(u - shown.data32F[2 * index], v - shown.data32F[2 * index + 1]),
      );
    });
    return Math.sqrt(meanOf(misses, (miss) => miss ** 2));
  });
}

/** The corners on the board, and in the picture. */
function pointsOf(cv: OpenCv, own: Own, board: Board, corners: Corners): [OpenCv, OpenCv] {
  const points = [...corners.keys()].map((corner) => placeOfCorner(board, corner)).flatMap(({ x, y }) => [x, y, 0]);
  const pixels = [...corners.values()].flatMap(({ u, v }) => [u, v]);
  return [
    own(cv.matFromArray(corners.size, 1, cv.CV_32FC3, points)),
    own(cv.matFromArray(corners.size, 1, cv.CV_32FC2, pixels)),
  ];
}
