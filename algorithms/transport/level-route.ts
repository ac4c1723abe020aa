import type { Mark } from '../../core/contracts/overlay.ts';
import type { Pose } from '../../core/values/pose.ts';
import { directionTo, distanceBetween, type Point } from '../geometry/pose.ts';
import { groundPoints } from './ground-points.ts';
import { leastClimb } from './least-climb.ts';
import type { Route, Sight } from './sight.ts';
import { differ } from './slip.ts';
import { CELL, SlopeMap } from './slope-map.ts';

/** It looks and plans again once it has moved or turned this far. */
const NEW_VIEW = { distance: 0.75, angle: 0.5 };
/** Metres. It steers for the first point of its way that is this far off. */
const LOOK_AHEAD = 1.4;
/** Metres. */
const MEMORY = 30;

/** Remembers the ground that a depth camera has seen, and takes the way over it that climbs least. */
export class LevelRoute implements Route {
  readonly #goal: Point;
  readonly #map = new SlopeMap();
  #lookedFrom: Pose | undefined;
  #way: readonly Point[] = [];

  constructor(goal: Point) {
    this.#goal = goal;
  }

  look(sight: Sight): Mark[] | undefined {
    const { pose, frame } = sight;
    if (!frame.depth) throw new Error('the level route needs a camera that gives depth. Give it a depthRange');
    if (this.#lookedFrom && !differ(this.#lookedFrom, pose, NEW_VIEW)) return undefined;
    this.#lookedFrom = pose;
    const points = groundPoints(sight);
    this.#map.add(points, pose);
    this.#map.forgetBeyond(MEMORY, pose);
    this.#way = leastClimb(this.#map, pose, this.#goal);
    const shown = this.#way.flatMap((node) => points.find((point) => distanceBetween(node, point) < CELL / 2) ?? []);
    return [{ shape: 'line', label: 'way', through: shown.map(({ u, v }) => ({ u, v })) }];
  }

  headingFrom(pose: Pose): number {
    return directionTo(pose, this.#way.find((point) => distanceBetween(pose, point) > LOOK_AHEAD) ?? this.#goal);
  }
}
