import Quaternion from 'quaternion';
import type { Pixel } from '../../../core/values/frame.ts';
import type { FullPose } from '../../../core/values/pose.ts';
import type { Tag } from '../../../core/world/tag.ts';
import type { Point3 } from '../../geometry/pose.ts';
import { anglesOf, composeInSpace, quaternionOf, rotate } from '../../geometry/rotation.ts';
import { type Calibration, intrinsicsOf } from '../intrinsics.ts';
import { type OpenCv, withOpenCv } from '../opencv.ts';
import { lensOf } from './detect.ts';
import { cornersOf, frameOfTag } from './pattern.ts';

/** A camera's optics, and the pose of its lens, which looks along x. */
export interface Viewpoint {
  readonly optics: Calibration;
  readonly lens: FullPose;
}

/** In the frame that the lens's pose is in. */
interface Located extends FullPose {
  /** The RMS reprojection error, in pixels. */
  readonly error: number;
  /** The mirror pose, if the picture cannot rule it out. */
  readonly alternative?: FullPose;
}

/** One of a body's tags, and where the picture shows its corners. */
interface SeenTag {
  readonly tag: Tag;
  readonly corners: readonly Pixel[];
}

/** Takes a body's points to OpenCV's camera frame: x right, y down, z ahead. */
interface Transform {
  readonly turn: Quaternion;
  readonly shift: Point3;
}

const CENTRE: Point3 = { x: 0, y: 0, z: 0 };
/** Pixels. However well a pose fits, a corner is taken to have this standard deviation. */
const LEAST_NOISE = 0.15;
/** A pose is ruled out when its chi-square is greater by this: the other is 400 times as likely. */
const DECISIVE = 12;
/** Radians. Poses that differ by less count as one, and so do leans. */
const ALIKE = 0.05;

/** The pose of one tag. In doubt, it is taken to hang plumb or to lie flat. */
export function locateTag(cv: OpenCv, corners: readonly Pixel[], size: number, view: Viewpoint): Located {
  const tag = { id: 0, family: '', size, at: CENTRE, facing: 0, tilt: 0, roll: 0 };
  const leanOf = ({ pitch }: FullPose): number => Math.min(Math.abs(pitch), Math.PI / 2 - Math.abs(pitch));
  return choose(fitsOf(cv, [{ tag, corners }], view), 4, leanOf);
}

/** The pose of a body, fitted to the corners of all its tags in view. In doubt, it is taken to stand upright. */
export function locateBody(cv: OpenCv, seen: readonly SeenTag[], view: Viewpoint): Located {
  const leanOf = ({ roll, pitch }: FullPose): number => Math.acos(Math.cos(roll) * Math.cos(pitch));
  return choose(fitsOf(cv, seen, view), 4 * seen.length, leanOf);
}

function choose([one, two]: [Located, Located], points: number, leanOf: (pose: FullPose) => number): Located {
  const [best, next] = one.error <= two.error ? [one, two] : [two, one];
  const variance = Math.max(LEAST_NOISE ** 2, (points * best.error ** 2) / (2 * points - 6));
  const isRuledOut = !((points * (next.error ** 2 - best.error ** 2)) / variance < DECISIVE);
  const isSame = Math.abs(quaternionOf(best).dot(quaternionOf(next))) > Math.cos(ALIKE / 2);
  if (isRuledOut || isSame) return best;
  const [chosen, { error, ...alternative }] = leanOf(next) < leanOf(best) - ALIKE ? [next, best] : [best, next];
  return { ...chosen, alternative };
}

/**
 * A plane that is small in the picture looks much the same when it is mirrored about the line of sight: see Collins and
 * Bartoli, "Infinitesimal Plane-Based Pose Estimation". So this fits both poses, each by Levenberg-Marquardt.
 */
function fitsOf(cv: OpenCv, seen: readonly SeenTag[], { optics, lens }: Viewpoint): [Located, Located] {
  const { fx, fy, u0, v0 } = intrinsicsOf(optics);
  const distortion = lensOf(optics);
  const pixels = seen.flatMap(({ corners }) => corners.map(({ u, v }) => distortion.undistort(u, v)));
  const points = seen.flatMap(({ tag }) =>
    cornersOf({ ...CENTRE, width: tag.size, height: tag.size }).map((at) => composeInSpace(frameOfTag(tag), at)),
  );
  const errorOf = (transform: Transform): number => {
    const misses = pixels.map(({ u, v }, index) => {
      const { x, y, z } = apply(transform, points[index] as Point3);
      return Math.hypot(u0 + (fx * x) / z - u, v0 + (fy * y) / z - v);
    });
    return Math.hypot(...misses) / Math.sqrt(misses.length);
  };
  const camera = {
    turn: quaternionOf(lens).mul(quaternionOf({ heading: -Math.PI / 2, roll: -Math.PI / 2 })),
    shift: lens,
  };

  return withOpenCv(cv, (own) => {
    const matrix = (rows: number[][]) => own(cv.matFromArray(rows.length, rows[0]?.length, cv.CV_64F, rows.flat()));
    const column = ({ x, y, z } = CENTRE) => matrix([[x], [y], [z]]);
    const intrinsics = own(cv.matFromArray(3, 3, cv.CV_64F, [fx, 0, u0, 0, fy, v0, 0, 0, 1]));
    /** Without a guess, it fits only the first tag, from its homography. */
    const solve = (guess?: Transform): Transform => {
      const used = guess ? points.length : 4;
      const known = matrix(points.slice(0, used).map(({ x, y, z }) => [x, y, z]));
      const shown = matrix(pixels.slice(0, used).map(({ u, v }) => [u, v]));
      const [axis, shift] = [column(guess && axisOf(guess.turn)), column(guess?.shift)];
      cv.solvePnP(known, shown, intrinsics, own(new cv.Mat()), axis, shift, Boolean(guess), cv.SOLVEPNP_ITERATIVE);
      const [x, y, z] = shift.data64F;
      const turn = Quaternion.fromAxisAngle([...axis.data64F] as never, Math.hypot(...axis.data64F));
      return { turn, shift: { x, y, z } };
    };
    const located = (fit: Transform): Located => ({
      ...apply(camera, fit.shift),
      ...anglesOf(camera.turn.mul(fit.turn)),
      error: errorOf(fit),
    });
    const first = solve(solve());
    return [located(first), located(solve(mirrored(first, (seen[0] as SeenTag).tag)))];
  });
}

/** Reflects the body in a tag's plane, and then along the line of sight to that tag. The two make a rotation. */
function mirrored(fit: Transform, tag: Tag): Transform {
  const centre = apply(fit, tag.at);
  const normal = rotate(fit.turn.mul(quaternionOf(frameOfTag(tag))), { x: 1, y: 0, z: 0 });
  const reflection = ({ x, y, z }: Point3): Quaternion => new Quaternion(0, x, y, z).normalize();
  const turn = reflection(centre).mul(reflection(normal)).mul(fit.turn);
  return { turn, shift: apply({ turn, shift: centre }, { x: -tag.at.x, y: -tag.at.y, z: -tag.at.z }) };
}

function apply({ turn, shift }: Transform, point: Point3): Point3 {
  const { x, y, z } = rotate(turn, point);
  return { x: shift.x + x, y: shift.y + y, z: shift.z + z };
}

/** OpenCV's rotation vector, of at most half a turn. */
function axisOf(turn: Quaternion): Point3 {
  return (turn.w < 0 ? turn.neg() : turn).log().scale(2);
}
