import { orNothing } from '../../core/values/plain-data.ts';
import { toDegrees } from '../geometry/angles.ts';
import { meanOf, median } from '../numbers.ts';
import { DistortingLens } from '../vision/distortion.ts';
import { type Calibration, intrinsicsOf } from '../vision/intrinsics.ts';
import type { OpenCv } from '../vision/opencv.ts';
import { type Board, placeOfCorner } from './charuco.ts';
import { type CameraFit, fitCamera, reprojectionError, type Size, type View } from './fit-camera.ts';

export interface CameraResult extends Pick<CameraFit, 'calibration' | 'uncertainty'> {
  /** RMS reprojection errors, in pixels. */
  readonly errorBefore: number;
  readonly errorAfter: number;
  readonly used: readonly string[];
  readonly leftOut: readonly { readonly name: string; readonly reason: string }[];
  readonly warnings: readonly string[];
}

const FEWEST_CORNERS = 8;
/** Past `warn` the result is doubtful, and past `refuse` it is not given. */
const VIEWS = { warn: 8, refuse: 3 };
const UNCERTAINTY = { warn: 0.005, refuse: 0.03 };
const PIXELS_OFF = { warn: 1, refuse: 4 };
/** Degrees between the two views whose boards face most differently. Parallel boards fit any focal length. */
const LEAST_TILT = 15;
/** The share of the way from the picture's middle to its corner that the board should reach. */
const LEAST_REACH = 0.6;
/** A view whose corners lie this near to another's, as a share of the width, adds nothing but false confidence. */
const SAME_VIEW = 0.01;
/** A view is blurred or bent if its error is over these pixels, and this many times the median. */
const OUTLIER = { pixels: 1.5, times: 3 };
const TILT_IT = 'Take more pictures, with the board near, and tilted by about 30 deg in each direction.';

/** Finds a camera's optics, and compares them with those assumed so far. Throws if the views cannot fix them. */
export function calibrateCamera(cv: OpenCv, board: Board, all: readonly View[], assumed: Calibration): CameraResult {
  const leftOut: { name: string; reason: string }[] = [];
  const keep = (views: readonly View[], faultOf: (view: View, kept: View[]) => string | undefined): View[] => {
    const kept: View[] = [];
    for (const view of views) {
      const reason = faultOf(view, kept);
      if (reason) leftOut.push({ name: view.name, reason });
      else kept.push(view);
    }
    if (kept.length >= VIEWS.refuse) return kept;
    const reasons = [...new Set(leftOut.map(({ reason }) => reason))]
      .map((reason) => ` At least one ${reason}.`)
      .join('');
    throw new Error(
      `Only ${kept.length} of ${all.length} views can be used, and it takes ${VIEWS.refuse}.${reasons} ${TILT_IT}`,
    );
  };

  if (all.length > 0 && all.every(({ corners }) => corners.size === 0))
    throw new Error(
      `No picture shows a ${board.columns}x${board.rows} ChArUco board. Check --board, and that its markers are sharp. A plain chessboard needs --corners.`,
    );
  const distinct = keep(all, (view, kept) => {
    if (view.corners.size === 0) return `shows no ${board.columns}x${board.rows} ChArUco board`;
    if (!spansBoard(view, board)) return 'shows too little of the board';
    return kept.some((other) => isSameView(view, other, assumed)) ? 'repeats another' : undefined;
  });
  const fitTo = (views: readonly View[], hasK3: boolean): CameraFit => {
    // On degenerate views OpenCV throws or diverges.
    const fit = orNothing(() => fitCamera(cv, board, views, assumed, hasK3));
    if (fit && fit.error < assumed.width) return fit;
    throw new Error(`No optics can be worked out from these views. ${TILT_IT}`);
  };
  const first = fitTo(distinct, true);
  const bar = Math.max(OUTLIER.pixels, OUTLIER.times * median(first.errors));
  const views = keep(distinct, (view) =>
    (first.errors[distinct.indexOf(view)] as number) > bar ? 'fits the others badly' : undefined,
  );
  const full = views.length < distinct.length ? fitTo(views, true) : first;
  // Far from where the board has been, the highest coefficient can bend the model back on itself.
  const fit = foldsOver(full.calibration) ? fitTo(views, false) : full;

  const { calibration, uncertainty, error: errorAfter } = fit;
  const warnings = judge(fit, views);
  const errorBefore = reprojectionError(cv, board, views, assumed);
  return { calibration, uncertainty, errorBefore, errorAfter, used: views.map(({ name }) => name), leftOut, warnings };
}

/** Corners that lie nearly on one line do not fix the board's pose. */
function spansBoard({ corners }: View, board: Board): boolean {
  const places = [...corners.keys()].map((corner) => placeOfCorner(board, corner));
  const lines = [places.map(({ x }) => x), places.map(({ y }) => y)];
  return corners.size >= FEWEST_CORNERS && lines.every((line) => new Set(line).size >= 3);
}

function isSameView({ corners }: View, other: View, { width }: Size): boolean {
  const shifts = [...corners].flatMap(([corner, { u, v }]) => {
    const there = other.corners.get(corner);
    return there ? Math.hypot(u - there.u, v - there.v) : [];
  });
  return meanOf(shifts, (shift) => shift) < SAME_VIEW * width;
}

function foldsOver(calibration: Calibration): boolean {
  const lens = new DistortingLens(intrinsicsOf(calibration), calibration.distortion ?? {});
  const comesBack = (u: number, v: number): boolean => {
    const ideal = lens.undistort(u, v);
    const back = lens.distort(ideal.u, ideal.v);
    return Math.hypot(back.u - u, back.v - v) < 1;
  };
  return ![0, calibration.width - 1].every((u) => [0, calibration.height - 1].every((v) => comesBack(u, v)));
}

/** Throws if the fit is not to be trusted, and otherwise gives what is doubtful about it. */
function judge({ calibration, uncertainty, error, normals }: CameraFit, views: readonly View[]): string[] {
  const cosines = normals.flatMap((a) => normals.map((b) => Math.abs(a.x * b.x + a.y * b.y + a.z * b.z)));
  const tilt = toDegrees(Math.acos(cosines.reduce((least, cosine) => Math.min(least, cosine), 1)));
  const [across, down] = [calibration.width / 2, calibration.height / 2];
  const reaches = ({ corners }: View): boolean =>
    [...corners.values()].some(
      ({ u, v }) => Math.hypot(u - across, v - down) >= LEAST_REACH * Math.hypot(across, down),
    );
  const misfit = `The best fit is still ${error.toFixed(1)} px off. Check --board, and that the board is flat and sharp.`;
  const doubt = `The focal length is uncertain by ${(100 * uncertainty).toFixed(1)}%. ${TILT_IT}`;

  if (error > PIXELS_OFF.refuse) throw new Error(misfit);
  if (!(tilt >= LEAST_TILT))
    throw new Error(`The board faces the same way in every view, so any focal length fits. ${TILT_IT}`);
  if (!(uncertainty <= UNCERTAINTY.refuse)) throw new Error(doubt);
  const warnings = [
    error > PIXELS_OFF.warn && misfit,
    uncertainty > UNCERTAINTY.warn && doubt,
    views.length < VIEWS.warn && `Only ${views.length} views were used. Take ${VIEWS.warn} or more.`,
    (!views.some(reaches) || foldsOver(calibration)) &&
      "The distortion near the picture's corners is a guess. Take pictures with the board in those corners.",
  ];
  return warnings.filter((warning) => warning !== false);
}
