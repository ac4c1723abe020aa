import { inverse, Matrix, SingularValueDecomposition, solve } from 'ml-matrix';
import type { Pixel } from '../../../core/values/frame.ts';
import type { CameraSpec } from '../../../devices/specs.ts';
import { distanceBetween, type Point } from '../../geometry/pose.ts';
import { limit, meanOf } from '../../numbers.ts';
import { DistortingLens } from '../distortion.ts';
import { type Calibration, intrinsicsOf } from '../intrinsics.ts';

/** A point of the floor, in the robot's frame, and where it shows in the image. */
export interface SurveyPoint extends Point, Pixel {}

/** How a camera sees the floor. All points are in the robot's frame. */
export interface FloorView {
  readonly lens: CameraSpec['at'];
  /** Nothing, at or above the horizon. */
  toFloor(pixel: Pixel): Point | undefined;
  /** Nothing, behind the camera. It may lie outside the image. */
  toPixel(point: Point): Pixel | undefined;
}

/** Of a matrix that tells the points of a survey apart. Past it they are as good as in one line. */
const WORST_CONDITION = 1e5;
/** The published interpolation chooses among this many surveyed points. */
const NEIGHBOURS = 10;
/** A survey of this many points can also show the lens's distortion. */
const FEWEST_FOR_DISTORTION = 12;
/** The step in k1 by which the fit's error is probed. The best k1 is sought within two of them. */
const K1_STEP = 0.1;

/** What must be known of a camera. Its optics need be only roughly right. */
type FloorCamera = Calibration & Pick<CameraSpec, 'at'>;

/** Fits one homography to all the points and, if there are enough, the radial distortion that the spec lacks. */
export function fitFloorView(survey: readonly SurveyPoint[], camera: FloorCamera): FloorView | undefined {
  if (survey.length < FEWEST_FOR_DISTORTION) return fitThroughLens(survey, camera, 0);
  const [below, at, above] = [-K1_STEP, 0, K1_STEP].map((k1) => {
    const view = fitThroughLens(survey, camera, k1);
    return view ? meanOf(survey, (point) => missOf(view, point) ** 2) : Number.NaN;
  }) as [number, number, number];
  // The squared error is all but a parabola in k1.
  const bend = below - 2 * at + above;
  return fitThroughLens(survey, camera, bend > 0 ? K1_STEP * limit((below - above) / (2 * bend), 2) || 0 : 0);
}

/** Pixels between where a point was seen and where a view has it. */
export function missOf(view: FloorView, point: SurveyPoint): number {
  const pixel = view.toPixel(point);
  return pixel ? Math.hypot(pixel.u - point.u, pixel.v - point.v) : Infinity;
}

function fitThroughLens(survey: readonly SurveyPoint[], camera: FloorCamera, moreK1: number): FloorView | undefined {
  const { distortion, width, height } = camera;
  const optics = new DistortingLens(intrinsicsOf(camera), { ...distortion, k1: (distortion?.k1 ?? 0) + moreK1 });
  const straightened = survey.map(({ x, y, u, v }) => ({ x, y, ...optics.undistort(u, v) }));
  const pinhole = fitHomography(straightened);
  if (!pinhole) return undefined;
  return {
    lens: camera.at,
    toFloor: ({ u, v }) => pinhole.toFloor(optics.undistort(u, v)),
    toPixel(point) {
      const pixel = pinhole.toPixel(point);
      // Far outside the picture, the lens's model folds back into it.
      const isFarOut = !pixel || Math.abs(pixel.u - width / 2) > width || Math.abs(pixel.v - height / 2) > height;
      return isFarOut ? pixel : optics.distort(pixel.u, pixel.v);
    },
  };
}

function fitHomography(survey: readonly SurveyPoint[]): Omit<FloorView, 'lens'> | undefined {
  if (survey.length < 4) return undefined;
  // Measured from the survey's middle, which is surely in front of the camera, the last entry can be fixed at one.
  const mean = (name: keyof SurveyPoint): number => meanOf(survey, (at) => at[name]);
  const middle = { x: mean('x'), y: mean('y'), u: mean('u'), v: mean('v') };
  const size = Math.max(1, ...survey.map(({ u, v }) => Math.hypot(u - middle.u, v - middle.v)));
  const rows = survey.flatMap((at) => {
    const [x, y, u, v] = [at.x - middle.x, at.y - middle.y, (at.u - middle.u) / size, (at.v - middle.v) / size];
    return [
      [x, y, 1, 0, 0, 0, -u * x, -u * y, u],
      [0, 0, 0, x, y, 1, -v * x, -v * y, v],
    ];
  });
  const system = new Matrix(rows.map((row) => row.slice(0, 8)));
  if (!(new SingularValueDecomposition(system).condition < WORST_CONDITION)) return undefined;
  const entries = solve(system, Matrix.columnVector(rows.map((row) => row[8] as number))).to1DArray();
  const homography = Matrix.from1DArray(3, 3, [...entries, 1]);
  const [forth, back] = [projection(homography), projection(inverse(homography, true))];
  return {
    toFloor({ u, v }) {
      const at = back((u - middle.u) / size, (v - middle.v) / size);
      return at && { x: at.x + middle.x, y: at.y + middle.y };
    },
    toPixel({ x, y }) {
      const at = forth(x - middle.x, y - middle.y);
      return at && { u: at.x * size + middle.u, v: at.y * size + middle.v };
    },
  };
}

/** The published way to the floor: linear within the smallest triangle of surveyed points that holds the pixel. */
export function interpolate(survey: readonly SurveyPoint[], pixel: Pixel): Point {
  const gap = ({ u, v }: Pixel): number => Math.hypot(u - pixel.u, v - pixel.v);
  const near = survey.toSorted((a, b) => gap(a) - gap(b)).slice(0, NEIGHBOURS);
  const span = (a: Pixel, b: Pixel, c: Pixel): number => (b.u - a.u) * (c.v - a.v) - (b.v - a.v) * (c.u - a.u);
  let best = { cost: Infinity, x: near[0]?.x ?? 0, y: near[0]?.y ?? 0 };
  for (const [first, a] of near.entries()) {
    for (const [second, b] of near.slice(0, first).entries()) {
      for (const c of near.slice(0, second)) {
        const whole = span(a, b, c);
        const [ofA, ofB, ofC] = [span(pixel, b, c) / whole, span(a, pixel, c) / whole, span(a, b, pixel) / whole];
        // The weights' sizes add up to one inside the triangle, and to more the further outside it the pixel is.
        const outside = Math.abs(ofA) + Math.abs(ofB) + Math.abs(ofC);
        const cost = outside ** 2 * (distanceBetween(a, b) + distanceBetween(b, c) + distanceBetween(c, a));
        if (cost < best.cost)
          best = { cost, x: ofA * a.x + ofB * b.x + ofC * c.x, y: ofA * a.y + ofB * b.y + ofC * c.y };
      }
    }
  }
  return { x: best.x, y: best.y };
}

/** How many pixels a metre across the floor takes in a row. Zero at or above the horizon. */
export function scaleAt(view: FloorView, { u, v }: Pixel): number {
  const [left, right] = [view.toFloor({ u, v }), view.toFloor({ u: u + 1, v })];
  return left && right ? 1 / distanceBetween(left, right) : 0;
}

/** The topmost row whose middle shows the floor within `range` of the lens. */
export function farthestRow(view: FloorView, { width, height }: Pick<CameraSpec, 'width' | 'height'>, range: number) {
  let row = height;
  for (; row > 0; row--) {
    const at = view.toFloor({ u: width / 2, v: row - 1 });
    if (!at || distanceBetween(view.lens, at) > range) break;
  }
  return row;
}

function projection(matrix: Matrix): (x: number, y: number) => Point | undefined {
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0, i = 0] = matrix.to1DArray();
  return (x, y) => {
    const depth = g * x + h * y + i;
    return depth > 0 ? { x: (a * x + b * y + c) / depth, y: (d * x + e * y + f) / depth } : undefined;
  };
}
