import type { Frame } from '../../../core/values/frame.ts';
import type { Pose } from '../../../core/values/pose.ts';
import type { CameraSpec } from '../../../devices/specs.ts';
import { toRadians } from '../../geometry/angles.ts';
import { type AxisName, type LineGrid, nearestLine } from '../../geometry/line-grid.ts';
import { compose, distanceBetween, type Point, relativeTo } from '../../geometry/pose.ts';
import { DistortingLens } from '../distortion.ts';
import { intrinsicsOf } from '../intrinsics.ts';
import { FloorImage } from './floor-colour.ts';
import { type FloorView, fitFloorView, missOf, type SurveyPoint } from './floor-view.ts';

/** Metres from the lens. Further junctions are too small to place, and a guess holds for only the nearer ones. */
const [SURVEY_RANGE, GUESSING_RANGE] = [3.5, 2.5];
/** By how much the camera may look higher than its spec says. */
const TILTS = [0, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5].map(toRadians);
/** How often the junctions are sought again, by the fit of those found so far. */
const REFINEMENTS = 2;
/** A drawn survey has this many points each way. */
const DRAWN_POINTS = 12;
/** In spacings: how far from a junction its arms are measured, and how far to each side of where they should be. */
const [ARM, SEARCH] = [0.36, 0.24];
const SAMPLES_ACROSS = 60;
/** Out of 255. A line is at least this much brighter than the floor. */
const LEAST_CONTRAST = 20;
const FEWEST_JUNCTIONS = 6;
/** A junction further than this share of the image's width from the fit of them all is something else. */
const WORST_FIT = 0.005;

/** The survey that a camera would give if it were mounted just as its spec says. */
export function drawnSurvey(camera: CameraSpec): SurveyPoint[] {
  const { fx, fy, u0, v0 } = intrinsicsOf(camera);
  const { at, facing, tilt, width, height } = camera;
  const optics = new DistortingLens({ fx, fy, u0, v0 }, camera.distortion ?? {});
  return Array.from({ length: DRAWN_POINTS ** 2 }).flatMap((_, index) => {
    const u = ((index % DRAWN_POINTS) / (DRAWN_POINTS - 1)) * (width - 1);
    const v = (Math.floor(index / DRAWN_POINTS) / (DRAWN_POINTS - 1)) * (height - 1);
    const straight = optics.undistort(u, v);
    const [right, down] = [(straight.u - u0) / fx, (straight.v - v0) / fy];
    const depth = at.z / (down * Math.cos(tilt) - Math.sin(tilt));
    const ahead = depth * (Math.cos(tilt) + down * Math.sin(tilt));
    const { x, y } = compose({ x: at.x, y: at.y, heading: facing }, { x: ahead, y: -depth * right });
    return depth > 0 && depth < 2 * SURVEY_RANGE ? [{ x, y, u, v }] : [];
  });
}

/** Finds the grid's junctions in a frame that was taken at `pose`. Nothing, if there are too few. */
export function surveyJunctions(
  frame: Frame,
  camera: CameraSpec,
  pose: Pose,
  grid: LineGrid,
): SurveyPoint[] | undefined {
  const image = new FloorImage(frame);
  // A junction is found only near where it is expected, which a few degrees of tilt would already undo.
  const guesses = TILTS.map((tilt) => {
    const view = fitFloorView(drawnSurvey({ ...camera, tilt: camera.tilt + tilt }), camera);
    return view ? junctionsNear(image, view, pose, grid, GUESSING_RANGE) : [];
  });
  let points = guesses.reduce((best, each) => (each.length > best.length ? each : best));
  for (let pass = 0; ; pass++) {
    const fit = withoutOutliers(points, camera);
    if (!fit || pass === REFINEMENTS) return fit?.points;
    points = junctionsNear(image, fit.view, pose, grid, SURVEY_RANGE);
  }
}

/** Those within `range` of the lens that are near where `rough` has them. */
function junctionsNear(image: FloorImage, rough: FloorView, pose: Pose, grid: LineGrid, range: number): SurveyPoint[] {
  const { spacing } = grid;

  /** How far along `axis` the middle of a line seems to be from a point of it. */
  const offsetOf = (point: Point, axis: AxisName): number => {
    const profile: { offset: number; paleness: number }[] = [];
    for (let sample = 0; sample <= SAMPLES_ACROSS; sample++) {
      const offset = ((2 * sample) / SAMPLES_ACROSS - 1) * SEARCH * spacing;
      const pixel = rough.toPixel(relativeTo(pose, { ...point, [axis]: point[axis] + offset }));
      if (!pixel || !image.holds(pixel) || image.classAt(pixel.u, pixel.v) === 'other') return Number.NaN;
      profile.push({ offset, paleness: image.palenessAt(pixel.u, pixel.v) });
    }
    const peak = Math.max(...profile.map(({ paleness }) => paleness));
    const line = profile.filter(({ paleness }) => paleness > peak / 4);
    if (peak < LEAST_CONTRAST || line.length > SAMPLES_ACROSS / 2) return Number.NaN;
    const weight = line.reduce((sum, { paleness }) => sum + paleness, 0);
    return line.reduce((sum, { offset, paleness }) => sum + offset * paleness, 0) / weight;
  };

  const found: SurveyPoint[] = [];
  const reach = Math.floor(range / spacing + 1);
  for (let column = -reach; column <= reach; column++) {
    for (let row = -reach; row <= reach; row++) {
      const [x, y] = [nearestLine(grid, pose.x) + column * spacing, nearestLine(grid, pose.y) + row * spacing];
      const truly = relativeTo(pose, { x, y });
      if (distanceBetween(rough.lens, truly) > range) continue;
      const arm = ARM * spacing;
      const seems = {
        x: x + (offsetOf({ x, y: y - arm }, 'x') + offsetOf({ x, y: y + arm }, 'x')) / 2,
        y: y + (offsetOf({ x: x - arm, y }, 'y') + offsetOf({ x: x + arm, y }, 'y')) / 2,
      };
      const pixel = rough.toPixel(relativeTo(pose, seems));
      if (pixel) found.push({ x: truly.x, y: truly.y, ...pixel });
    }
  }
  return found;
}

function withoutOutliers(
  points: SurveyPoint[],
  camera: CameraSpec,
): { points: SurveyPoint[]; view: FloorView } | undefined {
  const view = points.length >= FEWEST_JUNCTIONS ? fitFloorView(points, camera) : undefined;
  if (!view) return undefined;
  const misses = points.map((point) => missOf(view, point));
  const most = Math.max(...misses);
  if (most <= WORST_FIT * camera.width) return { points, view };
  return withoutOutliers(points.toSpliced(misses.indexOf(most), 1), camera);
}
