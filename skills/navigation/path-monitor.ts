import type { Footprint } from '../../algorithms/geometry/footprint.ts';
import { nearestPoint, type Path } from '../../algorithms/geometry/path.ts';
import { distanceBetween, type Point } from '../../algorithms/geometry/pose.ts';
import type { FloorMap } from '../../core/index.ts';

type ObstacleMark = FloorMap['marks'][number];

/** Metres. It stops about this far short of what it has seen, and looks for itself this far along its path. */
const [STAND_OFF, SEARCH] = [0.3, 1];
/** Seconds from a sighting to the brakes. */
const REACTION = 0.3;

/** Watches a path for marks that were not there when it was planned. Those of a lidar are left to the local planner. */
export class PathMonitor {
  readonly #path: Path;
  readonly #planned: ReadonlySet<ObstacleMark>;
  readonly #range: number;
  readonly #lane: number;
  #along = 0;

  constructor(
    path: Path,
    planned: readonly ObstacleMark[],
    { aside, radius }: Footprint,
    pace: number,
    braking: number,
  ) {
    this.#path = path;
    this.#planned = new Set(planned);
    this.#range = STAND_OFF + pace * REACTION + pace ** 2 / (2 * braking);
    // Narrower than what a plan keeps free, so that noise beside a known mark does not stop it again.
    this.#lane = (aside + radius) / 2;
  }

  /** A mark that is in the way, and near enough to stop for. One farther off may yet move. */
  blocker(here: Point, marks: readonly ObstacleMark[]): ObstacleMark | undefined {
    this.#along = nearestPoint(this.#path, here, this.#along, this.#along + SEARCH + this.#range).along;
    return marks.find((mark) => {
      const reach = mark.radius + this.#lane;
      if (mark.source === 'laser' || this.#planned.has(mark) || distanceBetween(here, mark) > this.#range + reach)
        return false;
      const nearest = nearestPoint(this.#path, mark, this.#along, this.#along + this.#range);
      const gap = distanceBetween(nearest, mark);
      return gap < reach && gap < distanceBetween(here, mark) && nearest.along > this.#along;
    });
  }
}
