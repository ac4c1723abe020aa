import type { Mark } from '../../core/contracts/reports.ts';
import type { Frame } from '../../core/values/frame.ts';
import type { Pose } from '../../core/values/pose.ts';
import type { Attitude } from '../../core/values/samples.ts';
import type { CameraSpec } from '../../devices/specs.ts';
import { distanceBetween, type Point3 } from '../geometry/pose.ts';
import { composeInSpace, quaternionOf, rotate } from '../geometry/rotation.ts';
import { type Intrinsics, intrinsicsOf } from '../vision/intrinsics.ts';

/** A way to a goal, found by looking. */
export interface RoutePlanner {
  /** Takes in a frame. Returns what to draw on it, if it has used it. */
  look(view: LevelledFrame): Mark[] | undefined;
  /** Which way to go from there. */
  headingFrom(pose: Pose): number;
}

/** A frame, levelled by the gyro. Its x and y are the world's, and heights count from under the robot. */
export class LevelledFrame {
  readonly frame: Frame;
  readonly pose: Pose;
  readonly #lens: Point3;
  readonly #turn: ReturnType<typeof quaternionOf>;
  readonly #intrinsics: Intrinsics;

  constructor(frame: Frame, camera: CameraSpec, pose: Pose, { roll, pitch }: Pick<Attitude, 'roll' | 'pitch'>) {
    const mount = { ...camera.at, heading: camera.facing, pitch: -camera.tilt };
    const lens = composeInSpace({ ...pose, z: 0, roll, pitch }, mount);
    this.frame = frame;
    this.pose = pose;
    this.#lens = lens;
    this.#turn = quaternionOf(lens);
    this.#intrinsics = intrinsicsOf(camera);
  }

  /** From the lens to what shows at a pixel at a depth of one. */
  ray(u: number, v: number): Point3 {
    const { fx, fy, u0, v0 } = this.#intrinsics;
    return rotate(this.#turn, { x: 1, y: (u0 - u) / fx, z: (v0 - v) / fy });
  }

  /** What shows at a pixel, if the camera has its depth. */
  point(u: number, v: number): Point3 | undefined {
    const depth = this.frame.depth?.(u, v) ?? Infinity;
    if (!Number.isFinite(depth)) return undefined;
    const [lens, ray] = [this.#lens, this.ray(u, v)];
    return { x: lens.x + depth * ray.x, y: lens.y + depth * ray.y, z: lens.z + depth * ray.z };
  }

  /** So many columns, evenly across the image. */
  columns(count: number): number[] {
    return Array.from({ length: count }, (_, index) => Math.floor(((index + 0.5) * this.frame.width) / count));
  }
}

const COLUMNS = 32;
/** Metres between two points up a column. Near ground takes many rows for that, and far ground one. */
const SPACING = 0.35;
/** Of the image's height. */
const LONGEST_SKIP = 1 / 16;

interface GroundPoint extends Point3 {
  readonly u: number;
  readonly v: number;
}

/** Points spread over all the ground that is within a depth camera's range. */
export function groundPoints(view: LevelledFrame): GroundPoint[] {
  const points: GroundPoint[] = [];
  const longest = Math.ceil(view.frame.height * LONGEST_SKIP);
  for (const u of view.columns(COLUMNS)) {
    let nearer: Point3 | undefined;
    for (let v = view.frame.height - 1, skip = longest; v >= 0; v -= skip) {
      const point = view.point(u, v);
      // Above what is out of range, nothing is in range.
      if (!point) break;
      points.push({ ...point, u, v });
      if (nearer) skip = Math.max(1, Math.min(longest, Math.floor((skip * SPACING) / distanceBetween(nearer, point))));
      nearer = point;
    }
  }
  return points;
}
